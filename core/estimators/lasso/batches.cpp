#include "core/estimators/lasso/batches.hpp"

#include <cmath>

#include "core/estimators/lasso/near_pairs.hpp"
#include "core/estimators/regression/bundle.hpp"
#include "core/estimators/regression/influence.hpp"
#include "core/support/pace.hpp"

namespace censtau::core {
namespace {

/// FISTA, asking for one point at a time as a Bundle does. Each step soft-thresholds a gradient
/// step from the trial point, and the momentum restarts whenever it points uphill.
class ProximalSteps {
 public:
  static constexpr int kMostSteps = 150;

  ProximalSteps(Vector start, Penalty penalty)
      : penalty_(penalty), point_(start), trial_(std::move(start)) {}

  [[nodiscard]] bool finished() const { return steps_ >= kMostSteps || move_length_ < 1e-9; }
  [[nodiscard]] const Vector& next() const { return trial_; }
  [[nodiscard]] const Vector& best() const { return point_; }

  // The gradient's Lipschitz constant is estimated from the last move, as |change in gradient| /
  // |move|. Among the kinks that ratio grows, and so the steps die away.
  void receive(std::span<const double> gradient) {
    if (steps_++ > 0) {
      Vector change(gradient.begin(), gradient.end());
      as_vector(change) -= as_const_vector(last_gradient_);
      as_vector(last_trial_) -= as_const_vector(trial_);
      lipschitz_ =
          std::max({0.9 * lipschitz_, 1e-3,
                    std::sqrt(dot(change, change) / (dot(last_trial_, last_trial_) + 1e-300))});
    }
    last_gradient_.assign(gradient.begin(), gradient.end());
    last_trial_ = trial_;
    Vector move(point_.size());
    double uphill = 0;
    for (std::size_t k = 0; k < point_.size(); ++k) {
      const double unthresholded = lipschitz_ * trial_[k] - gradient[k];
      const double next =
          std::copysign(std::max(0.0, std::abs(unthresholded) - penalty_.l1), unthresholded) /
              (lipschitz_ + penalty_.l2) +
          0.0;
      move[k] = next - point_[k];
      uphill += (trial_[k] - next) * move[k];
      point_[k] = next;
    }
    move_length_ = std::sqrt(dot(move, move));
    steps_since_restart_ = uphill > 0 ? 0 : steps_since_restart_ + 1;
    for (std::size_t k = 0; k < point_.size(); ++k)
      trial_[k] = point_[k] + steps_since_restart_ / (steps_since_restart_ + 3) * move[k];
  }

 private:
  Penalty penalty_;
  Vector point_;
  Vector trial_;
  Vector last_trial_;
  Vector last_gradient_;
  double lipschitz_ = 4;
  double steps_since_restart_ = 0;
  double move_length_ = 1;
  int steps_ = 0;
};

/// `receive` is given a solver's number, and the loss and its subgradient at that one's next point.
template <class Solver, class Receive>
void advance_in_batches(std::vector<Solver>& solvers, std::span<const PenalisedFit> fits,
                        const GehanData& data, std::span<const double> weights,
                        const Context& context, double usual_steps, Receive receive) {
  Pace pace(context.workers, context.share, usual_steps * static_cast<double>(solvers.size()));
  const std::unique_ptr<GehanEvaluator> evaluator = context.backend.gehan(data);
  evaluator->set_weights(weights);
  for (;;) {
    std::vector<std::size_t> unfinished;
    std::vector<std::uint32_t> folds;
    Vector points;
    for (std::size_t s = 0; s < solvers.size(); ++s) {
      if (solvers[s].finished()) continue;
      unfinished.push_back(s);
      folds.push_back(fits[s].fold);
      points.insert(points.end(), solvers[s].next().begin(), solvers[s].next().end());
    }
    if (unfinished.empty()) return pace.finish();
    Vector evaluated(unfinished.size() * (data.terms + 1));
    evaluator->evaluate(points, folds, evaluated);
    pace.step(static_cast<double>(unfinished.size()));
    const auto take = [&](std::size_t w) {
      const std::span evaluation =
          std::span(evaluated).subspan(w * (data.terms + 1), data.terms + 1);
      receive(unfinished[w], evaluation[0], evaluation.subspan(1));
    };
    if (evaluated.size() > 200) {
      context.workers.for_each(unfinished.size(), take);
    } else {
      for (std::size_t w = 0; w < unfinished.size(); ++w) take(w);
    }
  }
}

}  // namespace

void minimise_by_bundles(std::span<PenalisedFit> fits, const Standardised& data,
                         std::span<const double> weights, const Context& context) {
  constexpr double kNearlyZero = 1e-6;
  const std::size_t p = data.terms();
  const Square correlations = cross_products(data.covariates, p) / static_cast<double>(data.size());
  const Square root = lower_root(inverse(factor_with_ridge(correlations, 0.05)), 1e-12);
  std::vector<Bundle> bundles;
  for (const PenalisedFit& fit : fits) {
    bundles.emplace_back(fit.coefficients, Bundle::Settings{root, fit.fold == 0 ? 1e-10 : 1e-6, 1,
                                                            400 + 80 * static_cast<int>(p), 2});
  }
  const auto usual_steps = static_cast<double>(2 + 5 * p);
  advance_in_batches(bundles, fits, {p, data.left, data.right, data.covariates}, weights, context,
                     usual_steps, [&](std::size_t s, double loss, std::span<double> subgradient) {
                       const Vector& b = bundles[s].next();
                       const Penalty penalty = fits[s].penalty;
                       for (std::size_t k = 0; k < p; ++k) {
                         // At 0 the penalty's subgradient is an interval, and this takes the point
                         // of it that brings the total nearest 0.
                         subgradient[k] +=
                             b[k] == 0 ? std::clamp(-subgradient[k], -penalty.l1, penalty.l1)
                                       : std::copysign(penalty.l1, b[k]) + penalty.l2 * b[k];
                       }
                       bundles[s].receive(loss + penalty.of(b), subgradient);
                     });
  context.workers.for_each(fits.size(), [&](std::size_t s) {
    PenalisedFit& fit = fits[s];
    fit.coefficients = bundles[s].best();
    std::ranges::replace_if(
        fit.coefficients, [](double b) { return std::abs(b) < kNearlyZero; }, 0);
    const ResidualEnds ends(data, weights.subspan(fit.fold * data.size(), data.size()),
                            data.fitted(fit.coefficients));
    fit.objective = ends.loss() + fit.penalty.of(fit.coefficients);
    fit.gap = std::max(0.0, bundles[s].gap() + fit.objective - bundles[s].value());
  });
}

void approach_minima(std::span<PenalisedFit> fits, std::span<const std::uint32_t> terms,
                     const Standardised& data, std::span<const double> weights,
                     const Context& context) {
  if (terms.empty()) return context.workers.advance(context.share);
  Buffer<double> covariates;
  for (const std::uint32_t k : terms)
    covariates.insert(covariates.end(), data.term(k).begin(), data.term(k).end());
  std::vector<ProximalSteps> solvers;
  for (const PenalisedFit& fit : fits) {
    Vector start;
    for (const std::uint32_t k : terms) start.push_back(fit.coefficients[k]);
    solvers.emplace_back(std::move(start), fit.penalty);
  }
  advance_in_batches(solvers, fits, {terms.size(), data.left, data.right, covariates}, weights,
                     context, ProximalSteps::kMostSteps,
                     [&](std::size_t s, double /*loss*/, std::span<double> subgradient) {
                       solvers[s].receive(subgradient);
                     });
  for (std::size_t s = 0; s < fits.size(); ++s) {
    for (std::size_t place = 0; place < terms.size(); ++place)
      fits[s].coefficients[terms[place]] = solvers[s].best()[place];
  }
}

}  // namespace censtau::core
