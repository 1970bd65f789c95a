// For the p x p matrices of a regression.
#pragma once

#include <numeric>
#include <optional>
#include <stdexcept>
#include <vector>

#include "core/numerics/cholesky.hpp"
#include "core/support/simd.hpp"

namespace censtau::core {

using Vector = std::vector<double>;

inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline Vector times(const Matrix& a, std::span<const double> x) {
  Vector product(a.rows());
  for (std::size_t i = 0; i < a.rows(); ++i) product[i] = dot(x, {a.row(i), a.columns()});
  return product;
}

inline const DenseKernels& small_kernels() {
  return unfused_kernels(resolve_simd(CENSTAU_SIMD_AUTO));
}

inline Matrix times(const Matrix& a, const Matrix& b) { return times(small_kernels(), a, b); }

/// a b a'
inline Matrix sandwich(const Matrix& a, const Matrix& b) {
  return times(times(a, b), a.transposed());
}

inline Matrix scaled_identity(std::size_t size, double value) {
  Matrix identity(size, size);
  for (std::size_t i = 0; i < size; ++i) identity(i, i) = value;
  return identity;
}

/// The factor of a nearly positive definite matrix, with as little as it takes, from `ridge` up,
/// added to its diagonal.
inline Cholesky factor_with_ridge(const Matrix& a, double ridge) {
  for (int attempt = 0; attempt < 700; ++attempt, ridge *= 10) {
    if (auto factor = Cholesky::factor(small_kernels(), a, Vector(a.rows(), ridge))) return *factor;
  }
  throw std::domain_error("a regression's matrix is not finite");
}

inline Matrix inverse(const Cholesky& factor) {
  Matrix result = scaled_identity(factor.upper().rows(), 1);
  for (std::size_t i = 0; i < result.rows(); ++i) {
    const Vector column = factor.solve({result.row(i), result.columns()});
    std::copy(column.begin(), column.end(), result.row(i));
  }
  return result;
}

}  // namespace censtau::core
