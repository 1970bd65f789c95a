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

/// The Hessian A' diag(curvature) A: formed if it is small, and otherwise only ever applied.
class MassHessian {
 public:
  MassHessian(const Incidence& incidence, Vector curvature, const Context& context)
      : incidence_(incidence),
        curvature_(std::move(curvature)),
        diagonal_(incidence.transposed_times(curvature_)),
        context_(context) {
    constexpr std::size_t kLargestFormed = 2000;
    if (incidence.cells() <= kLargestFormed) formed_ = incidence.gram(curvature_);
  }

  [[nodiscard]] Vector times(const Vector& by_cell) const {
    Vector moved = incidence_.times(by_cell);
    for (std::size_t i = 0; i < moved.size(); ++i) moved[i] *= curvature_[i];
    return incidence_.transposed_times(moved);
  }

  /// Solves for the free entries, with the others 0.
  [[nodiscard]] Vector solve(const Vector& right_side,
                             const std::vector<std::uint32_t>& free) const {
    if (formed_.rows() == 0) return iterate(right_side, free);
    Matrix part(free.size(), free.size());
    Vector wanted(free.size());
    for (std::size_t a = 0; a < free.size(); ++a) {
      for (std::size_t b = 0; b <= a; ++b) part(a, b) = formed_(free[a], free[b]);
      part(a, a) = diagonal_[free[a]] * (1 + kRidge);
      wanted[a] = right_side[free[a]];
    }
    const auto factor = Cholesky::factor(unfused_kernels(context_.simd), part, {});
    if (!factor) return iterate(right_side, free);
    wanted = factor->solve(wanted);
    Vector solution(right_side.size(), 0.0);
    for (std::size_t a = 0; a < free.size(); ++a) solution[free[a]] = wanted[a];
    return solution;
  }

 private:
  // Conjugate gradients, preconditioned by the diagonal.
  [[nodiscard]] Vector iterate(Vector residual, const std::vector<std::uint32_t>& free) const {
    Vector solution(residual.size(), 0.0);
    Vector heading = solution;
    double first = 0;
    double last = 0;
    for (int iteration = 0; iteration < 1000; ++iteration) {
      context_.workers.poll();
      double size = 0;
      for (const std::uint32_t c : free) size += residual[c] * residual[c] / diagonal_[c];
      if (iteration == 0) first = size;
      if (size <= 1e-6 * first) break;
      for (const std::uint32_t c : free) {
        heading[c] = residual[c] / diagonal_[c] + (iteration > 0 ? size / last * heading[c] : 0);
      }
      Vector bent = times(heading);
      for (const std::uint32_t c : free) bent[c] += kRidge * diagonal_[c] * heading[c];
      const double length = size / scalar_product(heading, bent);
      for (const std::uint32_t c : free) {
        solution[c] += length * heading[c];
        residual[c] -= length * bent[c];
      }
      last = size;
    }
    return solution;
  }

  const Incidence& incidence_;
  Vector curvature_;
  Vector diagonal_;
  const Context& context_;
  Matrix formed_;
};

/// Steps worth trying, the best first: Newton's with every mass that it would take below 0 fixed at
/// 0; and Newton's cut off at 0, which at some length is sure to climb.
std::array<Vector, 2> newton_steps(const MassHessian& hessian, const Vector& gradient,
                                   const Vector& masses) {
  constexpr int kMostSolves = 12;
  std::vector<std::uint32_t> free(masses.size());
  std::iota(free.begin(), free.end(), 0);
  Vector fixed(masses.size(), 0.0);
  std::array<Vector, 2> steps;
  Vector right_side = gradient;
  for (int solve = 0; solve < kMostSolves; ++solve) {
    steps[0] = hessian.solve(right_side, free);
    for (std::size_t c = 0; c < fixed.size(); ++c) steps[0][c] += fixed[c];
    if (solve == 0) steps[1] = steps[0];
    const auto falls_below = [&](std::uint32_t c) {
      if (masses[c] + steps[0][c] >= 0) return false;
      fixed[c] = -masses[c];
      return true;
    };
    if (std::erase_if(free, falls_below) == 0) break;
    right_side = hessian.times(fixed);
    for (std::size_t c = 0; c < fixed.size(); ++c) right_side[c] = gradient[c] - right_side[c];
  }
  return steps;
}

/// The rise in the objective from the move, taken from the changes so that rounding cannot hide it.
double rise(const Incidence& incidence, std::span<const double> weights, const Vector& likelihoods,
            const Vector& move, double total) {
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
  Vector curvature = ratios_to(weights, likelihoods);
  Vector gradient = incidence.transposed_times(curvature);
  for (double& slope : gradient) slope -= total;
  for (std::size_t i = 0; i < curvature.size(); ++i) curvature[i] /= likelihoods[i];
  const MassHessian hessian(incidence, std::move(curvature), context);
  const std::array<Vector, 2> steps = newton_steps(hessian, gradient, masses);
  Vector move(masses.size());
  for (double length = 1; length > 1e-9; length /= 2) {
    for (const Vector& step : steps) {
      for (std::size_t c = 0; c < move.size(); ++c)
        move[c] = std::max(length * step[c], -masses[c]);
      const double promised = scalar_product(gradient, move);
      // The last steps gain less than rounding can measure, and are safe for being so short.
      const bool tiny = length == 1 && std::abs(promised) < 1e-11;
      if (!tiny &&
          (promised <= 0 || rise(incidence, weights, likelihoods, move, total) < 0.01 * promised))
        continue;
      for (std::size_t c = 0; c < move.size(); ++c) masses[c] += move[c];
      return;
    }
  }
}

}  // namespace

std::vector<double> improve_masses(const Incidence& incidence, std::span<const double> weights,
                                   bool cold, std::vector<double>& masses, const Context& context) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (!cold) take_newton_step(incidence, weights, total, masses, context);
  // EM keeps zeros, and brings the sum to 1.
  for (int step = 0; step < (cold ? 20 : 1); ++step) {
    const Vector factors = incidence.transposed_times(ratios_to(weights, incidence.times(masses)));
    for (std::size_t c = 0; c < masses.size(); ++c) masses[c] *= factors[c] / total;
  }
  return incidence.times(masses);
}

}  // namespace censtau::core
