#include "core/estimators/copula/model.hpp"

#include <algorithm>
#include <cmath>

#include "core/estimators/regression/small_algebra.hpp"
#include "core/inference/refitting.hpp"
#include "core/numerics/hessian.hpp"

namespace censtau::core::copula {
namespace {

Eigen::Index as_index(std::size_t k) { return static_cast<Eigen::Index>(k); }

}  // namespace

// The penalty is theta' P theta / 2. P has a ridge, which is too slight to move an estimate but
// keeps an unbounded one finite. It also penalises differences between neighbouring log slopes of a
// spline, which holds up a slope that the data would take to 0.
Model::Model(const Subjects& subjects, std::size_t knots, const Context& context)
    : layout(subjects, knots),
      context_(context),
      penalty_(scaled_identity(layout.size(), 1e-4)),
      evaluator_(context.backend.copula(layout.data)) {
  constexpr double kBetweenSlopes = 0.1;
  for (std::size_t k = 1; k < layout.link(); ++k) {
    if (layout.is_slope(k) && layout.is_slope(k - 1))
      penalty_.block<2, 2>(as_index(k - 1), as_index(k - 1)) +=
          kBetweenSlopes * Eigen::Matrix2d{{1, -1}, {-1, 1}};
  }
  evaluator_->set_weights(subjects.weights);
}

std::vector<double> Model::coefficients(const Theta& theta) const {
  std::vector<double> by_column;
  for (const std::size_t k : layout.parameter_of)
    by_column.push_back(layout.is_slope(k) ? std::exp(theta[k]) : theta[k]);
  return by_column;
}

Theta Model::gradient_by_theta(const Theta& theta, std::span<const double> by_column) const {
  Theta gradient(theta.size());
  for (std::size_t c = 0; c < layout.parameter_of.size(); ++c)
    gradient[layout.parameter_of[c]] += by_column[c];
  for (std::size_t k = 0; k < layout.link(); ++k)
    gradient[k] *= layout.is_slope(k) ? std::exp(theta[k]) : 1;
  return gradient;
}

void Model::evaluate(shared::CopulaShape shape, std::span<LikelihoodPoint> points) const {
  std::vector<double> all_coefficients;
  std::vector<std::uint32_t> weight_numbers;
  for (const LikelihoodPoint& point : points) {
    std::ranges::copy(coefficients(point.theta), std::back_inserter(all_coefficients));
    weight_numbers.push_back(point.weights);
  }
  const std::size_t outputs = layout.data.outputs();
  std::vector<double> all_sums(points.size() * outputs);
  evaluator_->evaluate(shape, all_coefficients, weight_numbers, all_sums);
  for (std::size_t v = 0; v < points.size(); ++v) {
    LikelihoodPoint& point = points[v];
    const std::span sums = std::span(all_sums).subspan(v * outputs, outputs);
    const Theta penalty_gradient = times(penalty_, point.theta);
    point.gradient = gradient_by_theta(point.theta, sums);
    as_vector(point.gradient) -= as_const_vector(penalty_gradient);
    point.log_likelihood = sums[outputs - 2] + layout.log_jacobian;
    point.underflows = sums.back();
    point.value = point.log_likelihood - dot(penalty_gradient, point.theta) / 2;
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

// Far from the maximum the outer products overstate the information, so they are computed again
// once the fit is near it.
FitState Model::fit(shared::CopulaShape shape, Theta start, double tolerance) const {
  constexpr double kNear = 1;
  FitState state = start_at(std::move(start));
  for (int round = 0; round < 4 && (round < 2 || !state.converged); ++round) {
    state.inverse_hessian =
        inverse(factor_with_ridge(outer_products(shape, state.theta, false) + penalty_, 1e-9));
    maximise(shape, {&state, 1}, round == 0 ? kNear : tolerance);
  }
  return state;
}

std::vector<Theta> Model::refit(shared::CopulaShape shape, const FitState& from,
                                const Replicates& replicates) const {
  constexpr std::size_t kMostWeights = std::size_t{1} << 24;
  const Subjects& subjects = layout.subjects;
  const std::size_t n = subjects.order.size();
  const std::size_t units = subjects.sample.units();
  const std::size_t at_once = std::clamp<std::size_t>(kMostWeights / n, 1, 1024);
  const Tick tick = context_.ticks(replicates.count);
  std::vector<Theta> thetas;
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
    for (FitState& state : fits)
      thetas.push_back(state.converged ? std::move(state.theta) : Theta());
    tick(count);
  });
  evaluator_->set_weights(subjects.weights);
  return thetas;
}

std::optional<RowMajor> Model::covariance(shared::CopulaShape shape, const FitState& fit) const {
  const RowMajor information = information_by_differences<LikelihoodPoint>(
      fit, [&](std::span<LikelihoodPoint> points) { evaluate(shape, points); });
  // Along a direction that only the ridge bounds, the error of the finite differences can make an
  // eigenvalue slightly negative.
  if (!information.allFinite() || !eigenvalues_exceed(information, -0.01)) return std::nullopt;
  return inverse(factor_with_ridge(information, 1e-9));
}

RowMajor Model::outer_products(shared::CopulaShape shape, const Theta& theta, bool by_unit) const {
  const Subjects& subjects = layout.subjects;
  const shared::CopulaView view = layout.data.view();
  const std::size_t p = theta.size();
  const std::vector<double> column_coefficients = coefficients(theta);
  // BFGS needs only a rough information to start from, so a large sample is thinned.
  const std::size_t step = by_unit ? 1 : 1 + view.subjects / 5000;
  const bool clustered = by_unit && !subjects.sample.clusters.empty();
  RowMajor clusters =
      RowMajor::Zero(as_index(clustered ? subjects.sample.cluster_count : 0), as_index(p));
  RowMajor total = scaled_identity(p, 0);
  const auto add = [&](std::span<const double> score, double weight) {
    for (std::size_t a = 0; a < p; ++a)
      total.row(as_index(a)) += weight * score[a] * as_const_vector(score).transpose();
  };
  const auto score_of = shared::with_family(
      shape.family, []<class Copula>(Copula) { return &shared::score_subject<Copula, double*>; });
  std::array<double, shared::kSubjectSums> sums{};
  Theta score(p);
  for (std::size_t i = 0; i < view.subjects; i += step) {
    score_of(view, shape, column_coefficients.data(), i, sums.data());
    std::ranges::fill(score, 0.0);
    for (std::size_t slot = 0; slot < shared::kSlots; ++slot) {
      for (std::size_t c = view.starts[slot]; c < view.starts[slot + 1]; ++c)
        score[layout.parameter_of[c]] +=
            sums[slot] * view.columns[c * view.subjects + i] *
            (layout.is_slope(layout.parameter_of[c]) ? column_coefficients[c] : 1);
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
  std::array<std::vector<shared::Observation>, 2> observed;
  for (const std::size_t time : {0, 1}) {
    for (const double t : time == 0 ? xs : ys) {
      observed[time].push_back(
          layout.subjects.axes[time].place(t) > -kInfinity
              ? shared::Observation{shared::kHasLeft,
                                    layout.baseline(theta, time, t) +
                                        layout.covariate_term(theta, time, covariates),
                                    0}
              : shared::Observation{});
    }
  }
  const auto log_rectangle = shared::with_family(
      shape.family, []<class Copula>(Copula) { return &shared::rectangle<Copula>; });
  const double link = layout.covariate_term(theta, 2, covariates);
  std::vector<double> joint_survival;
  for (const shared::Observation x : observed[0]) {
    for (const shared::Observation y : observed[1])
      joint_survival.push_back(
          std::exp(log_rectangle(shape, x, y, link, layout.data.table.data()).value));
  }
  return joint_survival;
}

}  // namespace censtau::core::copula
