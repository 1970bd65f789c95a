#include "core/estimators/copula/model.hpp"

#include <algorithm>
#include <cmath>

#include "core/estimators/regression/small_algebra.hpp"

namespace censtau::core::copula {
namespace {

Eigen::Index place(std::size_t k) { return static_cast<Eigen::Index>(k); }

/// One fit's way up.
class Ascender {
 public:
  explicit Ascender(Climb& climb) : here_(&climb) {}

  /// Sets the next point to try; false if the climb is over.
  bool propose(double tolerance) {
    if (length_ == 0) {
      heading_ = times(here_->inverse, here_->gradient);
      slope_ = dot(heading_, here_->gradient);
      // No parameter is on a scale where it should move by more than this at once.
      constexpr double kFurthest = 2;
      length_ = std::min(1.0, kFurthest / as_const_vector(heading_).cwiseAbs().maxCoeff());
    }
    // A gain that is lost in the rounding of the likelihood cannot be had.
    const bool stalled = length_ < 1e-7;
    here_->converged = std::isfinite(here_->value) && slope_ / 2 < (stalled ? 1e-4 : tolerance);
    if (here_->converged || stalled || !std::isfinite(slope_)) return false;
    trial.theta = here_->theta;
    trial.weights = here_->weights;
    as_vector(trial.theta) += length_ * as_const_vector(heading_);
    return true;
  }

  void judge() {
    const double gain = trial.value - here_->value;
    if (!(gain > 1e-4 * length_ * slope_ - 1e-14 * std::abs(here_->value)) ||
        !std::isfinite(dot(trial.gradient, trial.gradient))) {
      const double parabola = length_ * slope_ / (2 * (length_ * slope_ - gain));
      length_ *= parabola > 0.2 ? std::min(parabola, 0.5) : 0.2;
      return;
    }
    Theta fall = here_->gradient;
    as_vector(fall) -= as_const_vector(trial.gradient);
    if (const double product = length_ * dot(heading_, fall); product > 0) {
      const Theta bent = times(here_->inverse, fall);
      const double along = (1 + dot(fall, bent) / product) * length_ * length_;
      for (std::size_t a = 0; a < fall.size(); ++a) {
        for (std::size_t b = 0; b < fall.size(); ++b)
          here_->inverse(place(a), place(b)) +=
              (along * heading_[a] * heading_[b] -
               length_ * (heading_[a] * bent[b] + bent[a] * heading_[b])) /
              product;
      }
    }
    trial.inverse = std::move(here_->inverse);
    *here_ = std::move(trial);
    trial = {};
    length_ = 0;
  }

  Climb trial;

 private:
  Climb* here_;
  Theta heading_;
  double slope_ = 0;
  double length_ = 0;
};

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

void Model::evaluate(shared::CopulaShape shape, std::span<Climb* const> climbs) const {
  std::vector<double> all;
  std::vector<std::uint32_t> which;
  for (const Climb* climb : climbs) {
    std::ranges::copy(coefficients(climb->theta), std::back_inserter(all));
    which.push_back(climb->weights);
  }
  const std::size_t outputs = layout.data.outputs();
  std::vector<double> out(climbs.size() * outputs);
  evaluator_->evaluate(shape, all, which, out);
  for (std::size_t v = 0; v < climbs.size(); ++v) {
    Climb& own = *climbs[v];
    const std::span sums = std::span(out).subspan(v * outputs, outputs);
    const Theta pull = times(penalty_, own.theta);
    own.gradient = by_parameter(own.theta, sums);
    as_vector(own.gradient) -= as_const_vector(pull);
    own.log_likelihood = sums[outputs - 2] + layout.log_jacobian;
    own.underflows = sums.back();
    own.value = own.log_likelihood - dot(pull, own.theta) / 2;
  }
}

void Model::climb(shared::CopulaShape shape, std::span<Climb> climbs, double tolerance) const {
  constexpr int kMostSteps = 300;
  std::vector<Climb*> batch;
  for (Climb& own : climbs) batch.push_back(&own);
  evaluate(shape, batch);
  std::vector<Ascender> active(climbs.begin(), climbs.end());
  for (int step = 0; step < kMostSteps && !active.empty(); ++step) {
    std::vector<Ascender> going;
    for (Ascender& own : active) {
      if (own.propose(tolerance)) going.push_back(std::move(own));
    }
    active = std::move(going);
    batch.clear();
    for (Ascender& own : active) batch.push_back(&own.trial);
    if (!batch.empty()) evaluate(shape, batch);
    for (Ascender& own : active) own.judge();
    context_.workers.poll();
  }
}

// Far from the maximum the scores overstate the curvature, so it is taken again once near.
Climb Model::fit(shared::CopulaShape shape, Theta start, double tolerance) const {
  constexpr double kNear = 1;
  Climb own{std::move(start)};
  for (int round = 0; round < 4 && (round < 2 || !own.converged); ++round) {
    own.inverse =
        inverse(factor_with_ridge(outer_products(shape, own.theta, false) + penalty_, 1e-9));
    climb(shape, {&own, 1}, round == 0 ? kNear : tolerance);
  }
  return own;
}

std::vector<Theta> Model::refit(shared::CopulaShape shape, const Climb& from,
                                const Replicates& replicates) const {
  constexpr std::size_t kMostWeights = std::size_t{1} << 24;
  const Subjects& subjects = layout.subjects;
  const std::size_t n = subjects.order.size();
  const std::size_t units = subjects.sample.units();
  const std::size_t at_once = std::clamp<std::size_t>(kMostWeights / n, 1, 1024);
  const Tick tick = context_.ticks(replicates.count);
  std::vector<Theta> found;
  std::vector<double> weights;
  while (found.size() < replicates.count) {
    const std::size_t count = std::min(at_once, replicates.count - found.size());
    Buffer<std::uint32_t> multiplicities(count * units);
    context_.backend.draw(
        units, {replicates.scheme, replicates.seed, replicates.first + found.size(), count},
        multiplicities);
    weights.resize(count * n);
    for (std::size_t e = 0; e < weights.size(); ++e)
      weights[e] = subjects.weights[e % n] * multiplicities[e / n * units + subjects.units[e % n]];
    evaluator_->set_weights(weights);
    std::vector<Climb> climbs(count, from);
    for (std::uint32_t r = 0; r < count; ++r) climbs[r].weights = r;
    climb(shape, climbs, 1e-6);
    for (Climb& own : climbs) found.push_back(own.converged ? std::move(own.theta) : Theta());
    tick(count);
  }
  evaluator_->set_weights(subjects.weights);
  return found;
}

std::optional<RowMajor> Model::covariance(shared::CopulaShape shape, const Climb& at) const {
  constexpr double kStep = 1e-6;
  const std::size_t p = at.theta.size();
  std::vector<Climb> moved(p, Climb{at.theta});
  std::vector<Climb*> batch;
  for (std::size_t k = 0; k < p; ++k) batch.emplace_back(&moved[k])->theta[k] += kStep;
  evaluate(shape, batch);
  RowMajor information(p, p);
  for (std::size_t a = 0; a < p; ++a) {
    for (std::size_t b = 0; b < p; ++b)
      information(place(a), place(b)) =
          (at.gradient[a] - moved[b].gradient[a] + at.gradient[b] - moved[a].gradient[b]) /
          (2 * kStep);
  }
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
