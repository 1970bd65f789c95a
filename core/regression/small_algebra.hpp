// The p x p matrices of a regression, by Eigen. Its templates are slow to compile, so they are
// instantiated once, behind these.
#pragma once

#include <numeric>
#include <vector>

#include "core/numerics/matrix.hpp"

namespace censtau::core {

using Vector = std::vector<double>;
using Square = RowMajor;

/// In order, as the backends sum a subject's fitted value.
inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline std::span<const double> row_of(const Square& a, std::size_t i) {
  return {&a(static_cast<Eigen::Index>(i), 0), static_cast<std::size_t>(a.cols())};
}

Square scaled_identity(std::size_t size, double value);
Vector times(const Square& a, std::span<const double> x);
Square times(const Square& a, const Square& b);
/// a b a'
Square sandwich(const Square& a, const Square& b);

// The rest read only the lower triangle of a symmetric matrix.

/// Whether all its eigenvalues are above `least`.
bool eigenvalues_exceed(const Square& a, double least);

/// L, where L L' is a nearly positive definite matrix with as little as it takes, from `ridge` up,
/// added to its diagonal.
Square lower_root(const Square& a, double ridge);

/// With L L', given L.
Vector solve_by_root(const Square& root, std::span<const double> right_side);
Square inverse_by_root(const Square& root);

}  // namespace censtau::core
