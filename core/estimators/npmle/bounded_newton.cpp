#include "core/estimators/npmle/bounded_newton.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/numerics/cholesky.hpp"

namespace censtau::core {
namespace {

using Vector = std::vector<double>;

// Where the masses are not unique the Hessian is singular, and this keeps the step short.
constexpr double kRidge = 1e-9;

double scalar_product(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Minus the Hessian of the log-likelihood in the masses, A' diag(w / (A p)^2) A. It is formed if
/// it is small, and otherwise only multiplied by vectors.
class MassHessian {
 public:
  MassHessian(const Incidence& incidence, Vector hessian_weights, const Context& context)
      : incidence_(incidence),
        hessian_weights_(std::move(hessian_weights)),
        diagonal_(incidence.transposed_times(hessian_weights_)),
        context_(context) {
    constexpr std::size_t kLargestFormed = 2000;
    if (incidence.cells() <= kLargestFormed) dense_ = incidence.gram(hessian_weights_);
  }

  [[nodiscard]] Vector times(const Vector& by_cell) const {
    Vector moved = incidence_.times(by_cell);
    for (std::size_t i = 0; i < moved.size(); ++i) moved[i] *= hessian_weights_[i];
    return incidence_.transposed_times(moved);
  }

  /// Solves for the free entries, with the others 0.
  [[nodiscard]] Vector solve(const Vector& right_side,
                             const std::vector<std::uint32_t>& free) const {
    context_.workers.poll();
    if (dense_.rows() == 0) return conjugate_gradients(right_side, free);
    Matrix free_block(free.size(), free.size());
    Vector free_values(free.size());
    for (std::size_t a = 0; a < free.size(); ++a) {
      for (std::size_t b = 0; b <= a; ++b) free_block(a, b) = dense_(free[a], free[b]);
      free_block(a, a) = diagonal_[free[a]] * (1 + kRidge);
      free_values[a] = right_side[free[a]];
    }
    const auto factor = Cholesky::factor(unfused_kernels(context_.simd), free_block, {});
    if (!factor) return conjugate_gradients(right_side, free);
    free_values = factor->solve(free_values);
    Vector solution(right_side.size(), 0.0);
    for (std::size_t a = 0; a < free.size(); ++a) solution[free[a]] = free_values[a];
    return solution;
  }

 private:
  // The preconditioner is the diagonal. It stops when the residual's norm has fallen a
  // thousandfold.
  [[nodiscard]] Vector conjugate_gradients(Vector residual,
                                           const std::vector<std::uint32_t>& free) const {
    Vector solution(residual.size(), 0.0);
    Vector direction = solution;
    double first_norm = 0;
    double last_norm = 0;
    for (int iteration = 0; iteration < 1000; ++iteration) {
      context_.workers.poll();
      double squared_norm = 0;
      for (const std::uint32_t c : free) squared_norm += residual[c] * residual[c] / diagonal_[c];
      if (iteration == 0) first_norm = squared_norm;
      if (squared_norm <= 1e-6 * first_norm) break;
      for (const std::uint32_t c : free) {
        direction[c] = residual[c] / diagonal_[c] +
                       (iteration > 0 ? squared_norm / last_norm * direction[c] : 0);
      }
      Vector hessian_direction = times(direction);
      for (const std::uint32_t c : free)
        hessian_direction[c] += kRidge * diagonal_[c] * direction[c];
      const double step_length = squared_norm / scalar_product(direction, hessian_direction);
      for (const std::uint32_t c : free) {
        solution[c] += step_length * direction[c];
        residual[c] -= step_length * hessian_direction[c];
      }
      last_norm = squared_norm;
    }
    return solution;
  }

  const Incidence& incidence_;
  Vector hessian_weights_;
  Vector diagonal_;
  const Context& context_;
  Matrix dense_;
};

/// Returns two steps for the line search, the better first. One is Newton's step, solved again with
/// every mass that it would take below 0 fixed at 0. The other is the plain Newton step, which the
/// line search cuts off at 0.
std::array<Vector, 2> newton_steps(const MassHessian& hessian, const Vector& gradient,
                                   const Vector& masses) {
  constexpr int kMostSolves = 12;
  std::vector<std::uint32_t> free(masses.size());
  std::iota(free.begin(), free.end(), 0);
  Vector fixed_step(masses.size(), 0.0);
  std::array<Vector, 2> steps;
  Vector right_side = gradient;
  for (int solve = 0; solve < kMostSolves; ++solve) {
    steps[0] = hessian.solve(right_side, free);
    for (std::size_t c = 0; c < fixed_step.size(); ++c) steps[0][c] += fixed_step[c];
    if (solve == 0) steps[1] = steps[0];
    const auto falls_below = [&](std::uint32_t c) {
      if (masses[c] + steps[0][c] >= 0) return false;
      fixed_step[c] = -masses[c];
      return true;
    };
    if (std::erase_if(free, falls_below) == 0) break;
    right_side = hessian.times(fixed_step);
    for (std::size_t c = 0; c < fixed_step.size(); ++c) right_side[c] = gradient[c] - right_side[c];
  }
  return steps;
}

/// Returns the gain in the objective from a move. It is summed from the changes in the likelihoods,
/// so that rounding cannot hide it.
double objective_gain(const Incidence& incidence, std::span<const double> weights,
                      const Vector& likelihoods, const Vector& move, double total) {
  const Vector changes = incidence.times(move);
  double sum = -total * std::accumulate(move.begin(), move.end(), 0.0);
  for (std::size_t i = 0; i < changes.size(); ++i) {
    // A likelihood that falls this far would take many steps to recover.
    if (changes[i] < -0.95 * likelihoods[i]) return -kInfinity;
    sum += weights[i] * std::log1p(changes[i] / likelihoods[i]);
  }
  return sum;
}

Vector ratios_to(std::span<const double> weights, Vector likelihoods) {
  for (std::size_t i = 0; i < weights.size(); ++i) likelihoods[i] = weights[i] / likelihoods[i];
  return likelihoods;
}

void take_newton_step(const Incidence& incidence, std::span<const double> weights, double total,
                      Vector& masses, const Context& context) {
  const Vector likelihoods = incidence.times(masses);
  Vector hessian_weights = ratios_to(weights, likelihoods);
  Vector gradient = incidence.transposed_times(hessian_weights);
  for (double& derivative : gradient) derivative -= total;
  for (std::size_t i = 0; i < hessian_weights.size(); ++i) hessian_weights[i] /= likelihoods[i];
  const MassHessian hessian(incidence, std::move(hessian_weights), context);
  const std::array<Vector, 2> steps = newton_steps(hessian, gradient, masses);
  Vector move(masses.size());
  // The line search halves the step until Armijo's condition holds.
  for (double length = 1; length > 1e-9; length /= 2) {
    context.workers.poll();
    for (const Vector& step : steps) {
      for (std::size_t c = 0; c < move.size(); ++c)
        move[c] = std::max(length * step[c], -masses[c]);
      const double predicted_gain = scalar_product(gradient, move);
      // The last steps gain less than rounding can measure, and are safe for being so short.
      const bool tiny = length == 1 && std::abs(predicted_gain) < 1e-11;
      if (!tiny && (predicted_gain <= 0 || objective_gain(incidence, weights, likelihoods, move,
                                                          total) < 0.01 * predicted_gain))
        continue;
      for (std::size_t c = 0; c < move.size(); ++c) masses[c] += move[c];
      return;
    }
  }
}

}  // namespace

std::vector<double> improve_masses(const Incidence& incidence, std::span<const double> weights,
                                   bool cold_start, std::vector<double>& masses,
                                   const Context& context) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (!cold_start) take_newton_step(incidence, weights, total, masses, context);
  // EM's self-consistency step is p <- p A'(w / A p) / W. It keeps zeros, and brings the sum to 1.
  for (int step = 0; step < (cold_start ? 20 : 1); ++step) {
    context.workers.poll();
    const Vector factors = incidence.transposed_times(ratios_to(weights, incidence.times(masses)));
    for (std::size_t c = 0; c < masses.size(); ++c) masses[c] *= factors[c] / total;
  }
  return incidence.times(masses);
}

}  // namespace censtau::core
