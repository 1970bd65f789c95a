#include "core/estimators/regression/recession.hpp"

#include <algorithm>
#include <cmath>

namespace censtau::core {
namespace {

/// A subject's covariates, and then a 1.
Vector with_intercept(const Design& design, std::size_t i) {
  Vector row(design.terms + 1, 1.0);
  for (std::size_t k = 0; k < design.terms; ++k) row[k] = design.covariates[k * design.size() + i];
  return row;
}

void add_square(Square& lower, const Vector& row, double weight) {
  for (std::size_t a = 0; a < row.size(); ++a) {
    for (std::size_t b = 0; b <= a; ++b) lower(a, b) += weight * row[a] * row[b];
  }
}

}  // namespace

bool surely_bounded(const Design& design) {
  const std::size_t p = design.terms;
  const std::size_t n = design.size();
  Square moments = scaled_identity(p + 1, 0);
  for (std::size_t i = 0, used = 0; i < n && used < 50'000; i += 1 + n / 200'000) {
    if (std::isinf(design.right[i] - design.left[i])) continue;
    add_square(moments, with_intercept(design, i), 1);
    ++used;
  }
  return eigenvalues_exceed(moments, 1e-4);
}

// Alternating projections between two sets of changes in the fitted values: those that the
// covariates can make (by least squares), and those of the allowed signs (by clipping). A heavy
// weight holds the subjects with two finite ends still.
Vector receding_direction(const Design& design) {
  constexpr double kHeld = 1e9;
  constexpr double kNone = 1e-6;
  constexpr int kMostRounds = 50;
  const std::size_t p = design.terms;
  const std::size_t n = design.size();
  Vector open_side(n);
  Vector target(n);
  Square moments = scaled_identity(p + 1, 0);
  for (std::size_t i = 0; i < n; ++i) {
    open_side[i] = (design.right[i] == kInfinity ? 1 : 0) - (design.left[i] == -kInfinity ? 1 : 0);
    // The starting moves are unequal, so that two groups' moves do not cancel in their contrast.
    target[i] = open_side[i] * (1 + static_cast<double>(i) / static_cast<double>(n));
    add_square(moments, with_intercept(design, i),
               std::isinf(design.right[i] - design.left[i]) ? 1 : kHeld);
  }
  const Cholesky factor = factor_with_ridge(moments, 1e-12);
  for (int round = 0; round < kMostRounds; ++round) {
    Vector right_side(p + 1, std::accumulate(target.begin(), target.end(), 0.0));
    for (std::size_t k = 0; k < p; ++k) right_side[k] = dot({&design.covariates[k * n], n}, target);
    Vector direction = factor.solve(right_side);
    Vector moves(n, direction[p]);
    for (std::size_t e = 0; e < p * n; ++e) moves[e % n] += direction[e / n] * design.covariates[e];
    double furthest = 0;
    double violation = 0;
    for (std::size_t i = 0; i < n; ++i) {
      const double outward = open_side[i] * moves[i];
      furthest = std::max(furthest, outward);
      violation = std::max(
          violation, std::isinf(design.right[i] - design.left[i]) ? -outward : std::abs(moves[i]));
      target[i] = outward > 0 ? moves[i] : 0;
    }
    if (furthest < kNone) break;
    direction.pop_back();
    if (violation < kNone * furthest) return direction;
  }
  return {};
}

}  // namespace censtau::core
