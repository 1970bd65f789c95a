#include "core/estimators/copula/model.hpp"

#include <algorithm>
#include <cmath>

#include "core/estimators/regression/small_algebra.hpp"
#include "core/inference/refitting.hpp"
#include "core/numerics/hessian.hpp"

namespace censtau::core::copula {
namespace {

Eigen::Index place(std::size_t k) { return static_cast<Eigen::Index>(k); }

}  // namespace

// The ridge is too slight to move an estimate, and stops one that has no bound. A spline's slope
// that the data would take to 0 is held by its neighbours.
Model::Model(const Subjects& subjects, std::size_t knots, const Context& context)
    : layout(subjects, knots),
      context_(context),
      penalty_(scaled_identity(layout.size(), 1e-4)),
      evaluator_(context.backend.copula(layout.data)) {
  constexpr double kBetweenSlopes = 0.1;
  for (std::size_t k = 1; k < layout.link(); ++k) {
    if (layout.is_slope(k) && layout.is_slope(k - 1))
      penalty_.block<2, 2>(place(k - 1), place(k - 1)) +=
          kBetweenSlopes * Eigen::Matrix2d{{1, -1}, {-1, 1}};
  }
  evaluator_->set_weights(subjects.weights);
}

std::vector<double> Model::coefficients(const Theta& theta) const {
  std::vector<double> found;
  for (const std::size_t k : layout.parameter_of)
    found.push_back(layout.is_slope(k) ? std::exp(theta[k]) : theta[k]);
  return found;
}

Theta Model::by_parameter(const Theta& theta, std::span<const double> by_column) const {
  Theta found(theta.size());
  for (std::size_t c = 0; c < layout.parameter_of.size(); ++c)
    found[layout.parameter_of[c]] += by_column[c];
  for (std::size_t k = 0; k < layout.link(); ++k)
    found[k] *= layout.is_slope(k) ? std::exp(theta[k]) : 1;
  return found;
}

void Model::evaluate(shared::CopulaShape shape, std::span<LikelihoodPoint> points) const {
  std::vector<double> all;
  std::vector<std::uint32_t> which;
  for (const LikelihoodPoint& point : points) {
    std::ranges::copy(coefficients(point.theta), std::back_inserter(all));
    which.push_back(point.weights);
  }
  const std::size_t outputs = layout.data.outputs();
  std::vector<double> out(points.size() * outputs);
  evaluator_->evaluate(shape, all, which, out);
  for (std::size_t v = 0; v < points.size(); ++v) {
    LikelihoodPoint& own = points[v];
    const std::span sums = std::span(out).subspan(v * outputs, outputs);
    const Theta pull = times(penalty_, own.theta);
    own.gradient = by_parameter(own.theta, sums);
    as_vector(own.gradient) -= as_const_vector(pull);
    own.log_likelihood = sums[outputs - 2] + layout.log_jacobian;
    own.underflows = sums.back();
    own.value = own.log_likelihood - dot(pull, own.theta) / 2;
  }
}

void Model::maximise(shared::CopulaShape shape, std::span<FitState> fits, double tolerance) const {
  // No parameter is on a scale where it should move by more than 2 at once.
  const BfgsOptions options{.tolerance = tolerance, .most_steps = 300, .longest_move = 2};
  std::vector<LikelihoodPoint> batch(fits.begin(), fits.end());
  evaluate(shape, batch);
  std::vector<Bfgs<LikelihoodPoint>> searches;
  for (std::size_t f = 0; f < fits.size(); ++f)
    searches.emplace_back(std::move(batch[f]), std::move(fits[f].inverse_hessian));
  while (!batch.empty()) {
    batch.clear();
    std::vector<Bfgs<LikelihoodPoint>*> active;
    for (Bfgs<LikelihoodPoint>& search : searches) {
      Theta theta = search.propose(options);
      if (theta.empty()) continue;
      batch.push_back({{std::move(theta)}, search.point.weights});
      active.push_back(&search);
    }
    if (!batch.empty()) evaluate(shape, batch);
    for (std::size_t a = 0; a < active.size(); ++a) active[a]->take(std::move(batch[a]));
    context_.workers.poll();
  }
  for (std::size_t f = 0; f < fits.size(); ++f)
    fits[f] = {std::move(searches[f].point), std::move(searches[f].inverse_hessian),
               searches[f].converged};
}

// Far from the maximum the scores overstate the curvature, so it is taken again once near.
FitState Model::fit(shared::CopulaShape shape, Theta start, double tolerance) const {
  constexpr double kNear = 1;
  FitState own = start_at(std::move(start));
  for (int round = 0; round < 4 && (round < 2 || !own.converged); ++round) {
    own.inverse_hessian =
        inverse(factor_with_ridge(outer_products(shape, own.theta, false) + penalty_, 1e-9));
    maximise(shape, {&own, 1}, round == 0 ? kNear : tolerance);
  }
  return own;
}

std::vector<Theta> Model::refit(shared::CopulaShape shape, const FitState& from,
                                const Replicates& replicates) const {
  constexpr std::size_t kMostWeights = std::size_t{1} << 24;
  const Subjects& subjects = layout.subjects;
  const std::size_t n = subjects.order.size();
  const std::size_t units = subjects.sample.units();
  const std::size_t at_once = std::clamp<std::size_t>(kMostWeights / n, 1, 1024);
  const Tick tick = context_.ticks(replicates.count);
  std::vector<Theta> found;
  std::vector<double> weights;
  for_each_draw(units, replicates, at_once, true, context_, [&](const Draws& draws) {
    const std::size_t count = draws.count;
    weights.resize(count * n);
    for (std::size_t e = 0; e < weights.size(); ++e)
      weights[e] = subjects.weights[e % n] * draws[e / n][subjects.units[e % n]];
    evaluator_->set_weights(weights);
    std::vector<FitState> fits(count, from);
    for (std::uint32_t r = 0; r < count; ++r) fits[r].weights = r;
    maximise(shape, fits, 1e-6);
    for (FitState& own : fits) found.push_back(own.converged ? std::move(own.theta) : Theta());
    tick(count);
  });
  evaluator_->set_weights(subjects.weights);
  return found;
}

std::optional<RowMajor> Model::covariance(shared::CopulaShape shape, const FitState& at) const {
  const RowMajor information = information_by_differences<LikelihoodPoint>(
      at, [&](std::span<LikelihoodPoint> points) { evaluate(shape, points); });
  // Along a direction that only the ridge holds, the differences' own error can outweigh it.
  if (!information.allFinite() || !eigenvalues_exceed(information, -0.01)) return std::nullopt;
  return inverse(factor_with_ridge(information, 1e-9));
}

RowMajor Model::outer_products(shared::CopulaShape shape, const Theta& theta, bool by_unit) const {
  const Subjects& subjects = layout.subjects;
  const shared::CopulaView view = layout.data.view();
  const std::size_t p = theta.size();
  const std::vector<double> own = coefficients(theta);
  // A curvature need only be about right.
  const std::size_t step = by_unit ? 1 : 1 + view.subjects / 5000;
  const bool clustered = by_unit && !subjects.sample.clusters.empty();
  RowMajor clusters =
      RowMajor::Zero(place(clustered ? subjects.sample.cluster_count : 0), place(p));
  RowMajor total = scaled_identity(p, 0);
  const auto add = [&](std::span<const double> score, double weight) {
    for (std::size_t a = 0; a < p; ++a)
      total.row(place(a)) += weight * score[a] * as_const_vector(score).transpose();
  };
  const auto score_of = shared::with_family(
      shape.family, []<class Kind>(Kind) { return &shared::score_subject<Kind, double*>; });
  std::array<double, shared::kSubjectSums> sums{};
  Theta score(p);
  for (std::size_t i = 0; i < view.subjects; i += step) {
    score_of(view, shape, own.data(), i, sums.data());
    std::ranges::fill(score, 0.0);
    for (std::size_t slot = 0; slot < shared::kSlots; ++slot) {
      for (std::size_t c = view.starts[slot]; c < view.starts[slot + 1]; ++c)
        score[layout.parameter_of[c]] += sums[slot] * view.columns[c * view.subjects + i] *
                                         (layout.is_slope(layout.parameter_of[c]) ? own[c] : 1);
    }
    const double weight = subjects.weights[i];
    if (clustered) {
      clusters.row(subjects.units[i]) += weight * as_const_vector(score).transpose();
    } else {
      add(score, weight * (by_unit ? weight : static_cast<double>(step)));
    }
  }
  for (std::size_t c = 0; clustered && c < subjects.sample.cluster_count; ++c)
    add(row_of(clusters, c), 1);
  return total;
}

std::vector<double> Model::survival(shared::CopulaShape shape, const Theta& theta,
                                    std::span<const double> covariates, std::span<const double> xs,
                                    std::span<const double> ys) const {
  std::array<std::vector<shared::Seen>, 2> seen;
  for (const std::size_t time : {0, 1}) {
    for (const double at : time == 0 ? xs : ys) {
      seen[time].push_back(layout.subjects.axes[time].place(at) > -kInfinity
                               ? shared::Seen{shared::kHasLeft,
                                              layout.baseline(theta, time, at) +
                                                  layout.shift(theta, time, covariates),
                                              0}
                               : shared::Seen{});
    }
  }
  const auto chance =
      shared::with_family(shape.family, []<class Kind>(Kind) { return &shared::rectangle<Kind>; });
  const double link = layout.shift(theta, 2, covariates);
  std::vector<double> found;
  for (const shared::Seen x : seen[0]) {
    for (const shared::Seen y : seen[1])
      found.push_back(std::exp(chance(shape, x, y, link, layout.data.table.data()).value));
  }
  return found;
}

}  // namespace censtau::core::copula
