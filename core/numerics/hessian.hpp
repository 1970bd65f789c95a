// The observed information, by forward differences of an exact gradient.
#pragma once

#include <vector>

#include "core/numerics/bfgs.hpp"

namespace censtau::core {

/// Returns minus the Hessian at a point. `evaluate` is given all the displaced points at once, and
/// fills in their gradients.
template <class Point, class Evaluate>
RowMajor information_by_differences(const Point& point, Evaluate evaluate) {
  // The parameters are of order 1, so both truncation and rounding stay below a millionth.
  constexpr double kStep = 1e-6;
  const std::size_t size = point.theta.size();
  std::vector<Point> displaced(size);
  for (std::size_t k = 0; k < size; ++k) (displaced[k].theta = point.theta)[k] += kStep;
  evaluate(std::span(displaced));
  RowMajor differences(size, size);
  for (std::size_t k = 0; k < size; ++k) {
    differences.col(static_cast<Eigen::Index>(k)) =
        as_const_vector(point.gradient) - as_const_vector(displaced[k].gradient);
  }
  return (differences + differences.transpose()) / (2 * kStep);
}

}  // namespace censtau::core
