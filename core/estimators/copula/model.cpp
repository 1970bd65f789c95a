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
Model::Model(const Subjects& subjects, std::size_t knots, const Context& context,
             Progress& group_progress)
    : layout(subjects, knots),
      progress(group_progress),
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
  // This many subjects fill any device, and take a core a fraction of a second.
  constexpr std::size_t kMostAtOnce = std::size_t{1} << 22;
  const std::size_t at_once = std::max<std::size_t>(1, kMostAtOnce / layout.data.kinds.size());
  const std::size_t width = layout.data.width();
  for (std::size_t first = 0; first < points.size(); first += at_once) {
    const std::size_t count = std::min(at_once, points.size() - first);
    evaluator_->evaluate(shape, std::span(all_coefficients).subspan(first * width, count * width),
                         std::span(weight_numbers).subspan(first, count),
                         std::span(all_sums).subspan(first * outputs, count * outputs));
    progress.count(count);
  }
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
  std::vector<LikelihoodPoint> starts(fits.begin(), fits.end());
  evaluate(shape, starts);
  for (std::size_t f = 0; f < fits.size(); ++f)
    static_cast<LikelihoodPoint&>(fits[f]) = std::move(starts[f]);
  climb(shape, fits, tolerance);
}

bool Model::climb(shared::CopulaShape shape, std::span<FitState> fits, double tolerance) const {
  // No parameter is on a scale where it should move by more than 2 at once.
  const BfgsOptions options{.tolerance = tolerance, .most_steps = 300, .longest_move = 2};
  std::vector<Bfgs<LikelihoodPoint>> searches;
  for (FitState& state : fits) searches.emplace_back(state, std::move(state.inverse_hessian));
  while (true) {
    std::vector<LikelihoodPoint> batch;
    std::vector<Bfgs<LikelihoodPoint>*> active;
    for (Bfgs<LikelihoodPoint>& search : searches) {
      Theta theta = search.propose(options);
      if (theta.empty()) continue;
      batch.push_back({{std::move(theta)}, search.point.weights});
      active.push_back(&search);
    }
    if (batch.empty()) break;
    evaluate(shape, batch);
    for (std::size_t a = 0; a < active.size(); ++a) active[a]->take(std::move(batch[a]));
  }
  for (std::size_t f = 0; f < fits.size(); ++f)
    fits[f] = {std::move(searches[f].point), std::move(searches[f].inverse_hessian),
               searches[f].converged};
  return std::ranges::any_of(searches, [](const auto& search) { return search.steps > 0; });
}

// Far from the maximum the outer products overstate the information, so they are computed again
// once the fit is near it.
FitState Model::fit(shared::CopulaShape shape, Theta start, double tolerance) const {
  // Their error depends on the distance from the maximum, and so on the gain for each subject.
  const double near = std::max(1.0, static_cast<double>(layout.data.kinds.size()) / 1000);
  FitState state = start_at(std::move(start));
  evaluate(shape, {static_cast<LikelihoodPoint*>(&state), 1});
  bool moved = true;
  for (int round = 0; round < 4 && (round < 2 || !state.converged); ++round) {
    if (moved)
      state.inverse_hessian =
          inverse(factor_with_ridge(outer_products(shape, state.theta, false) + penalty_, 1e-9));
    moved = climb(shape, {&state, 1}, round == 0 ? near : tolerance);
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
  std::vector<Theta> thetas;
  std::vector<double> weights;
  for_each_draw(units, replicates, at_once, true, context_, [&](const Draws& draws) {
    const std::size_t count = draws.count;
    progress.begin(refitting(count));
    weights.resize(count * n);
    for (std::size_t r = 0; r < count; ++r) {
      for (std::size_t s = 0; s < n; ++s)
        weights[r * n + s] = subjects.weights[s] * draws[r][subjects.units[s]];
    }
    evaluator_->set_weights(weights);
    std::vector<FitState> fits(count, from);
    for (std::uint32_t r = 0; r < count; ++r) fits[r].weights = r;
    maximise(shape, fits, 1e-6);
    for (FitState& state : fits)
      thetas.push_back(state.converged ? std::move(state.theta) : Theta());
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
  // This is the derivative of each column's coefficient by its parameter.
  std::vector<double> by_theta;
  for (const std::size_t k : layout.parameter_of)
    by_theta.push_back(layout.is_slope(k) ? std::exp(theta[k]) : 1);
  // BFGS needs only a rough information to start from, so a large sample is thinned.
  const std::size_t step = by_unit ? 1 : 1 + view.subjects / 5000;
  const bool clustered = by_unit && !subjects.sample.clusters.empty();
  RowMajor clusters =
      RowMajor::Zero(as_index(clustered ? subjects.sample.cluster_count : 0), as_index(p));
  RowMajor total = scaled_identity(p, 0);
  const auto add = [&](std::span<const double> score, double weight) {
    for (std::size_t a = 0; a < p; ++a) {
      if (score[a] != 0)
        total.row(as_index(a)) += weight * score[a] * as_const_vector(score).transpose();
    }
  };
  const auto score_of = shared::with_family(
      shape.family, []<class Copula>(Copula) { return &shared::score_subject<Copula, double>; });
  std::array<double, shared::kSubjectSums> sums{};
  Theta score(p);
  // A model of independence has no information that joins its two margins, though their scores are
  // correlated if the times are. So there each time's score is taken on its own.
  const std::size_t slots_at_once = !by_unit && shape.family == shared::Family::kIndependence
                                        ? shared::kSlotsATime
                                        : shared::kSlots;
  for (std::size_t i = 0; i < view.subjects; i += step) {
    if (i % 65'536 == 0) context_.workers.poll();
    score_of(view, shape, column_coefficients.data(), i, view.kinds[i], sums.data());
    const double weight = subjects.weights[i];
    for (std::size_t first = 0; first + slots_at_once <= shared::kSlots; first += slots_at_once) {
      std::ranges::fill(score, 0.0);
      for (std::size_t slot = first; slot < first + slots_at_once; ++slot) {
        for (std::size_t c = view.starts[slot]; c < view.starts[slot + 1]; ++c)
          score[layout.parameter_of[c]] +=
              sums[slot] * view.columns[c * view.subjects + i] * by_theta[c];
      }
      if (clustered) {
        clusters.row(subjects.units[i]) += weight * as_const_vector(score).transpose();
      } else {
        add(score, weight * (by_unit ? weight : static_cast<double>(step)));
      }
    }
  }
  for (std::size_t c = 0; clustered && c < subjects.sample.cluster_count; ++c)
    add(row_of(clusters, c), 1);
  return total;
}

std::vector<double> Model::survival(shared::CopulaShape shape, const Theta& theta,
                                    std::span<const double> covariates, std::span<const double> xs,
                                    std::span<const double> ys) const {
  std::array<std::vector<shared::Observation<double>>, 2> observed;
  for (const std::size_t time : {0, 1}) {
    for (const double t : time == 0 ? xs : ys) {
      observed[time].push_back(
          layout.subjects.axes[time].place(t) > -kInfinity
              ? shared::Observation<double>{shared::kHasLeft,
                                            layout.baseline(theta, time, t) +
                                                layout.covariate_term(theta, time, covariates),
                                            0}
              : shared::Observation<double>{});
    }
  }
  const auto log_rectangle = shared::with_family(
      shape.family, []<class Copula>(Copula) { return &shared::rectangle<Copula, double>; });
  const double link = layout.covariate_term(theta, 2, covariates);
  std::vector<double> joint_survival;
  for (const shared::Observation<double> x : observed[0]) {
    for (const shared::Observation<double> y : observed[1])
      joint_survival.push_back(
          std::exp(log_rectangle(shape, x, y, link, layout.data.table.data()).value));
  }
  return joint_survival;
}

}  // namespace censtau::core::copula
