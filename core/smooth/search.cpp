#include "core/smooth/search.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/data/times.hpp"
#include "core/model/thresholds.hpp"
#include "core/smooth/measures.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {
namespace {

constexpr std::array<std::size_t, 5> kGridSizes{20, 28, 40, 56, 80};
constexpr std::size_t kFirstBasis = 8;
constexpr std::size_t kLargestBasis = 20;
// A looser search would save a fifth of the time, but stops short of sharp edges and biases tau.
constexpr double kRoughTolerance = 1e-2;
constexpr double kSearchTolerance = 1e-3;

/// The first basis is cheap enough to follow further.
double final_tolerance(const Model& model) {
  return model.size() > kFirstBasis * kFirstBasis ? 1e-8 : 1e-10;
}

// Penalties are searched in powers of ten. One range suits every grid, since the grid is as
// fine as the ridge is narrow.
using Level = std::array<int, 2>;
constexpr int kStiffest = 4;
constexpr int kLoosest = -3;

/// How much of the spread across a Gaussian ridge with this tau the grid's own Gaussians take up.
double crowding(double tau, Sizes sizes) {
  const double variance = std::pow(Grid::sd_for(sizes[0]), 2) + std::pow(Grid::sd_for(sizes[1]), 2);
  return variance / 2 / (1 - std::abs(correlation_for(tau)));
}

/// The same of any fit: that of the ridge whose weights change as fast from point to point.
double crowding(const Matrix& c) {
  double change = 0;
  for (std::size_t i = 1; i < c.rows(); ++i) {
    for (std::size_t j = 1; j < c.columns(); ++j) {
      const double root = std::sqrt(c(i, j));
      change +=
          std::pow(root - std::sqrt(c(i - 1, j)), 2) + std::pow(root - std::sqrt(c(i, j - 1)), 2);
    }
  }
  // Twice the change is a Fisher information: 1 over the variance along an axis, in spacings, which
  // is twice that across the ridge. A Gaussian's own variance is 4/9.
  return 1 / (1 + 9 / (16 * change));
}

/// The search over penalties on one grid. The basis grows as the penalties fall.
class PenaltySearch {
 public:
  PenaltySearch(const SmoothProblem& problem, Sizes sizes, double tau_guess)
      : problem_(problem),
        fixed_{smooth_axis(problem.options, 0).penalty, smooth_axis(problem.options, 1).penalty},
        observations_(std::make_shared<const Observations>(problem.observe(sizes))),
        likelihood_(std::make_shared<const Likelihood>(
            *observations_, std::vector(problem.weights.begin(), problem.weights.end()),
            problem.evaluations)) {
    const auto given = static_cast<std::size_t>(problem.options[kBasis]);
    const std::size_t basis = given > 0 ? given : kFirstBasis;
    // Each fit that is tried keeps two square matrices, and summing one takes several more.
    constexpr double kMatrices = 32;
    require_memory(
        kMatrices * sizeof(double) *
            std::pow(static_cast<double>(std::min(basis, sizes[0]) * std::min(basis, sizes[1])), 2),
        "a basis of " + std::to_string(basis) + " vectors an axis");
    Tried start{make_model({basis, basis}), {}};
    start.fit.theta = start.model.normal(correlation_for(tau_guess));
    chosen_ = best_ = {kStiffest, kStiffest};
    attempt(best_, start, kAlways);
  }

  [[nodiscard]] double tau() const { return tau_of(tried_.at(chosen_)); }

  [[nodiscard]] const Matrix& weights() const { return tried_.at(best_).fit.c; }

  [[nodiscard]] double subjects() const { return likelihood_->total_weight(); }

  /// It stops as soon as it has `outgrown` the grid.
  void search(const std::function<bool()>& outgrown) {
    if (fixed_[0] > 0 && fixed_[1] > 0) return;
    // The walk stops at the first clear minimum. Far below it AIC levels off among wild fits, which
    // are slow to converge and win only by chance.
    for (Level from = best_; from[0] > kLoosest;) {
      const Level next{from[0] - 1, from[1] - 1};
      attempt(next, tried_.at(from), kIfItMoves);
      chosen_ = best_;
      if (outgrown()) return;
      const Fit& fit = tried_.at(next).fit;
      const Fit& best = tried_.at(best_).fit;
      const double spent = fit.effective_df - best.effective_df;
      if (!fit.converged || spent > 10 || (spent > 3 && fit.aic() > best.aic() + 2)) break;
      from = next;
    }
    while (improve(0) || improve(1)) {
    }
    chosen_ = best_;
    if (problem_.smoothing == Smoothing::kLighter) lighten();
  }

  SmoothFit finish() {
    const Tried& chosen = tried_.at(chosen_);
    SmoothFit result{observations_, likelihood_, chosen.model, chosen.fit, penalties(best_)};
    if (!chosen.fit.converged) return result;
    Fit polished = maximise(chosen.model, *likelihood_, chosen.fit.penalties, chosen.fit,
                            final_tolerance(chosen.model));
    result.unpolished = !polished.converged;
    // One that stops short is still the better, and alone has the likelihood of all the data.
    if (!polished.converged) {
      polished.converged = true;
      polished.information = chosen.fit.information;
      polished.curvature = chosen.fit.curvature;
      set_effective_df(chosen.model, *likelihood_, polished);
    }
    result.fit = std::move(polished);
    for (const auto& [level, tried] : tried_) {
      if (!tried.fit.converged) {
        result.search_cut_short |=
            std::abs(level[0] - best_[0]) <= 1 && std::abs(level[1] - best_[1]) <= 1;
      } else if (level != chosen_ && score(level) <= score(best_) + thresholds::kAicAsGood) {
        result.rivals.push_back(tried.fit.c);
      }
    }
    return result;
  }

 private:
  /// When a fit gets its own information, and not just its neighbour's.
  enum Effort { kIfItMayWin, kIfItMoves, kAlways };

  struct Tried {
    Model model;
    Fit fit;
  };

  static double tau_of(const Tried& tried) {
    return Association(tried.model, CENSTAU_MEASURE_TAU)(tried.fit.c).value;
  }

  [[nodiscard]] Model make_model(Sizes basis) const {
    return {*observations_->x_grid, *observations_->y_grid, basis, problem_.kernels};
  }

  [[nodiscard]] Penalties penalties(Level level) const {
    Penalties result = fixed_;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (fixed_[axis] == 0) result[axis] = std::pow(10.0, level[axis]);
    }
    return result;
  }

  [[nodiscard]] double score(Level level) const {
    const Fit& fit = tried_.at(level).fit;
    return fit.converged ? fit.aic() : kInfinity;
  }

  /// The basis with more vectors on each axis whose last one still carries something.
  [[nodiscard]] Sizes basis_needed(const Tried& tried) const {
    const Sizes basis = tried.model.basis();
    if (problem_.options[kBasis] > 0 || !tried.fit.converged) return basis;
    std::array<double, 2> last{};
    for (std::size_t b = 0; b < basis[1]; ++b) {
      last[0] += tried.fit.df_by_coefficient[(basis[0] - 1) * basis[1] + b];
    }
    for (std::size_t a = 0; a < basis[0]; ++a)
      last[1] += tried.fit.df_by_coefficient[(a + 1) * basis[1] - 1];
    const Sizes grid{observations_->x_grid->size(), observations_->y_grid->size()};
    Sizes needed = basis;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (last[axis] > thresholds::kMostDfInLastBasisVector)
        needed[axis] = std::min({basis[axis] + 4, kLargestBasis, grid[axis]});
    }
    return needed;
  }

  [[nodiscard]] bool worth_it(const Fit& rough, const Fit& neighbour, Effort effort) const {
    // The neighbour's information may be off by a quarter of the change in degrees of freedom.
    const double change = std::abs(rough.effective_df - neighbour.effective_df);
    return (effort == kIfItMoves && change > 1.5) ||
           rough.aic() - change / 4 < score(best_) - thresholds::kWorthwhileAicGain / 2;
  }

  void attempt(Level level, const Tried& from, Effort effort) {
    if (tried_.contains(level)) return;
    const Penalties lambda = penalties(level);
    Tried tried{from.model, from.fit};
    if (effort != kAlways) {
      tried.fit = refit(from.model, likelihood_->rough(), lambda, from.fit, kRoughTolerance);
      if (tried.fit.converged) set_effective_df(tried.model, *likelihood_, tried.fit);
      if (tried.fit.converged && !worth_it(tried.fit, from.fit, effort)) {
        tried_.emplace(level, std::move(tried));
        return;
      }
    }
    tried.fit = maximise(from.model, likelihood_->rough(), lambda, tried.fit, kSearchTolerance);
    // A fit that is already well behind the best is not worth a larger basis.
    const auto contends = [&] { return tried_.empty() || tried.fit.aic() < score(best_); };
    for (Sizes basis; (basis = basis_needed(tried)) != tried.model.basis() && contends();) {
      Model larger = make_model(basis);
      Fit start;
      start.theta = larger.adopt(tried.fit.theta, tried.model.basis());
      Fit fit = maximise(larger, likelihood_->rough(), lambda, start, kSearchTolerance);
      if (!fit.converged) break;
      tried = {std::move(larger), std::move(fit)};
    }
    tried_.emplace(level, std::move(tried));
    if (score(level) < score(best_) - thresholds::kWorthwhileAicGain) best_ = level;
  }

  /// Lowers both penalties by powers of ten, while AIC has little against it.
  void lighten() {
    const double most_degrees =
        std::min(tried_.at(best_).fit.effective_df + thresholds::kMostDfAddedByLightening,
                 likelihood_->total_weight() / thresholds::kLeastSubjectsADf);
    while (std::max(chosen_[0], chosen_[1]) > kLoosest) {
      const Level next{std::max(chosen_[0] - 1, kLoosest), std::max(chosen_[1] - 1, kLoosest)};
      attempt(next, tried_.at(chosen_), kIfItMoves);
      if (score(next) > score(best_) + thresholds::kMostAicLostByLightening ||
          tried_.at(next).fit.effective_df > most_degrees) {
        return;
      }
      chosen_ = next;
    }
  }

  bool improve(std::size_t axis) {
    if (fixed_[axis] > 0) return false;
    const Level before = best_;
    for (const int sign : {1, -1}) {
      Level next = before;
      next[axis] += sign;
      if (next[axis] > kStiffest || next[axis] < kLoosest) continue;
      attempt(next, tried_.at(before), kIfItMayWin);
      if (best_ != before) return true;
    }
    return false;
  }

  const SmoothProblem& problem_;
  Penalties fixed_;
  std::shared_ptr<const Observations> observations_;
  std::shared_ptr<const Likelihood> likelihood_;
  std::map<Level, Tried> tried_;
  Level best_{};  // By AIC.
  Level chosen_{};
};

}  // namespace

SmoothFit fit_smooth(const SmoothProblem& problem) {
  const auto sizes_at = [&](std::size_t rung) {
    const auto size = [&](const censtau_smooth_axis& axis) {
      return axis.grid_size > 0 ? static_cast<std::size_t>(axis.grid_size) : kGridSizes[rung];
    };
    return Sizes{size(smooth_axis(problem.options, 0)), size(smooth_axis(problem.options, 1))};
  };
  std::size_t rung = 0;
  const auto can_refine = [&](std::size_t rungs) {
    return rung + rungs < kGridSizes.size() && sizes_at(rung + rungs) != sizes_at(rung);
  };
  const auto refine_for = [&](double tau) {
    const Sizes before = sizes_at(rung);
    while (rung + 1 < kGridSizes.size() && crowding(tau, sizes_at(rung)) > thresholds::kRoomyGrid)
      ++rung;
    return sizes_at(rung) != before;
  };

  for (double tau = 0;;) {
    PenaltySearch search(problem, sizes_at(rung), tau);
    tau = search.tau();
    if (refine_for(tau)) continue;
    // The stiffest fit chose this grid; start again only if a later one is well past it.
    const auto too_strong = [&] {
      return crowding(search.tau(), sizes_at(rung)) > 1.3 * thresholds::kRoomyGrid && can_refine(1);
    };
    // An edge can be far sharper than a ridge with that tau. In a small sample it is only noise.
    const auto too_sharp = [&] {
      return problem.smoothing == Smoothing::kLighter &&
             search.subjects() >= thresholds::kLeastSubjectsForEdges &&
             crowding(search.weights()) > thresholds::kCrowdedGrid && can_refine(2);
    };
    search.search([&] { return too_strong() || too_sharp(); });
    tau = search.tau();
    if (too_strong() && refine_for(tau)) continue;
    if (too_sharp()) {
      rung += 2;
      continue;
    }
    SmoothFit result = search.finish();
    result.grid_too_coarse = crowding(tau, sizes_at(rung)) > thresholds::kCrowdedGrid;
    return result;
  }
}

}  // namespace censtau::core
