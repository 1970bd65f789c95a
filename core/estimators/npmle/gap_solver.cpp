#include "core/estimators/npmle/gap_solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/estimators/npmle/solver_progress.hpp"

namespace censtau::core {
namespace {

using Vector = std::vector<double>;
using Value = GapLikelihood::Value;

/// Scales each margin to add up to 1.
Vector normalised(const GapLikelihood& likelihood, Vector masses) {
  static constexpr double kLeastMass = 1e-12;  // From 0 a mass could never come back.
  const std::span both(masses);
  for (const std::span part :
       {both.first(likelihood.firsts()), both.subspan(likelihood.firsts())}) {
    const double sum = std::accumulate(part.begin(), part.end(), 0.0);
    for (double& mass : part) mass = std::max(mass / sum, kLeastMass);
  }
  return masses;
}

/// EM multiplies each mass by the log-likelihood's derivative in it, over its margin's weight.
Vector em_step(const GapLikelihood& likelihood, const Value& from) {
  Vector masses = from.masses;
  for (std::size_t k = 0; k < masses.size(); ++k) {
    const double weight = likelihood.margin_weight(k);
    if (weight > 0) masses[k] *= std::max(0.0, from.gradient[k]) / weight;
  }
  return normalised(likelihood, std::move(masses));
}

/// Takes a cycle of Varadhan and Roland's squared extrapolation (SQUAREM), on the logarithms of the
/// masses. With r and v the first and second differences over two EM steps, it moves by 2 a r + a^2
/// v for a step length a. It keeps the plain EM result if that is more likely.
Value squarem_cycle(const GapLikelihood& likelihood, const Value& from, double& longest_step) {
  const Value after_one = likelihood.at(em_step(likelihood, from));
  const Vector& once = after_one.masses;
  const Vector twice = em_step(likelihood, after_one);
  Vector masses = from.masses;
  double r_squared = 0;
  double v_squared = 0;
  for (std::size_t k = 0; k < masses.size(); ++k) {
    r_squared += std::pow(once[k] - masses[k], 2);
    v_squared += std::pow(twice[k] - 2 * once[k] + masses[k], 2);
  }
  const double step_length =
      v_squared > 0 ? std::clamp(std::sqrt(r_squared / v_squared), 1.0, longest_step) : 1;
  for (std::size_t k = 0; k < masses.size(); ++k) {
    const double r = std::log(once[k] / masses[k]);
    const double v = std::log(twice[k] / once[k]) - r;
    masses[k] *=
        std::exp(std::clamp(2 * step_length * r + step_length * step_length * v, -20.0, 5.0));
  }
  const Value extrapolated = likelihood.at(normalised(likelihood, std::move(masses)));
  const bool better = extrapolated.log_likelihood >= after_one.log_likelihood;
  if (!better || step_length == longest_step)
    longest_step = better ? 4 * longest_step : std::max(4.0, step_length / 4);
  return likelihood.at(better ? em_step(likelihood, extrapolated) : normalised(likelihood, twice));
}

/// Solves (I + D) step = g - W, for the information I, the gradient g and the margins' weights W.
/// For a mass p, the diagonal matrix D has
///   (damping W + max(0, W - g)) / p.
/// With much damping the step is thus along EM's, p (g - W) / W, and with little it is Newton's.
/// The second term is Coleman and Li's (1996) for a bound: alone, it takes a mass that is not
/// wanted to 0 and no further. The solver is conjugate gradients, preconditioned by the diagonal,
/// so no matrix is formed however many exact times there are.
Vector newton_step(const GapLikelihood& likelihood, const Value& from, double damping,
                   Workers& workers) {
  // A falling mass below this has next to no part in I, so D alone gives its step. Most soon do,
  // and leaving them out makes the products cheap.
  constexpr double kNegligibleMass = 1e-7;
  // Solving more closely than to a tenth of the residual's norm costs more than it saves in steps.
  constexpr double kResidualFall = 0.1;
  constexpr int kMostIterations = 200;

  const std::size_t points = likelihood.points();
  std::vector<bool> is_free(points);
  std::vector<std::size_t> free;
  Vector residual(points);
  Vector added(points);
  Vector step(points, 0.0);
  for (std::size_t k = 0; k < points; ++k) {
    const double weight = likelihood.margin_weight(k);
    residual[k] = from.gradient[k] - weight;
    added[k] = (damping * weight + std::max(0.0, -residual[k])) / from.masses[k];
    is_free[k] = weight > 0 && (from.masses[k] > kNegligibleMass || residual[k] > 0);
    if (is_free[k]) free.push_back(k);
    if (!is_free[k] && weight > 0) step[k] = residual[k] / added[k];
  }
  const GapLikelihood restricted = likelihood.restricted_to(is_free);
  Vector diagonal = restricted.information_diagonal(from);
  for (const std::size_t k : free) diagonal[k] = std::max(0.0, diagonal[k]) + added[k];

  Vector direction(points, 0.0);
  double first_norm = 0;
  double last_norm = 0;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    workers.poll();
    double squared_norm = 0;
    for (const std::size_t k : free) squared_norm += residual[k] * residual[k] / diagonal[k];
    if (iteration == 0) first_norm = last_norm = squared_norm;
    if (squared_norm <= kResidualFall * kResidualFall * first_norm) break;
    for (const std::size_t k : free)
      direction[k] = residual[k] / diagonal[k] + squared_norm / last_norm * direction[k];
    Vector product = restricted.information_times(from, direction);
    double curvature = 0;
    for (const std::size_t k : free) {
      product[k] += added[k] * direction[k];
      curvature += direction[k] * product[k];
    }
    // The quadratic has no maximum along this direction, but the step so far leads uphill.
    if (curvature <= 0) return iteration == 0 ? direction : step;
    for (const std::size_t k : free) {
      step[k] += squared_norm / curvature * direction[k];
      residual[k] -= squared_norm / curvature * product[k];
    }
    last_norm = squared_norm;
  }
  return step;
}

/// Takes Newton's step and then one of EM, if together they raise the likelihood. As in Levenberg
/// and Marquardt's method, the damping falls if they do, and rises if not.
Value newton_cycle(const GapLikelihood& likelihood, Value from, double& damping, Workers& workers) {
  // A mass that overshot to 0 would take many steps to recover, so it keeps at least this part.
  constexpr double kLeastKept = 0.05;
  Vector masses = newton_step(likelihood, from, damping, workers);
  for (std::size_t k = 0; k < masses.size(); ++k)
    masses[k] = std::max(from.masses[k] + masses[k], kLeastKept * from.masses[k]);
  const Value stepped = likelihood.at(normalised(likelihood, std::move(masses)));
  Value next = likelihood.at(em_step(likelihood, stepped));
  const bool better = next.log_likelihood > from.log_likelihood;
  damping = std::clamp(better ? damping / 3 : damping * 5, 1e-8, 1e8);
  return better ? std::move(next) : std::move(from);
}

}  // namespace

Value maximise(const GapLikelihood& likelihood, double tolerance, Workers& workers, double share) {
  // After 30 cycles Newton's method nearly always ends on EM's hill. A small problem is left to EM
  // for as long as that takes only about 10 ms, so that its answer stays that of past releases.
  constexpr std::size_t kOptionsToVisit = 1'500'000;
  const std::size_t em_cycles =
      std::clamp<std::size_t>(kOptionsToVisit / (likelihood.option_count() + 1), 30, 300);
  // This is ten times what hard cases take.
  constexpr std::size_t kMostNewtonCycles = 500;

  SolverProgress progress(workers, share, 30);
  Value value = likelihood.at(normalised(likelihood, Vector(likelihood.points(), 1.0)));
  double longest_step = 4;
  double damping = 0.01;
  for (std::size_t cycle = 0;
       value.optimality_gap > tolerance && cycle < em_cycles + kMostNewtonCycles; ++cycle) {
    progress.end_round(value.optimality_gap, tolerance);
    value = cycle < em_cycles ? squarem_cycle(likelihood, value, longest_step)
                              : newton_cycle(likelihood, std::move(value), damping, workers);
  }
  progress.finish();
  return value;
}

}  // namespace censtau::core
