#include "core/estimators/regression/small_algebra.hpp"

#include <optional>
#include <stdexcept>

#include "core/support/simd.hpp"

namespace censtau::core {
namespace {

std::optional<Cholesky> shifted_factor(const Square& a, double shift) {
  Matrix padded(a.rows(), a.cols());
  padded.view() = a;
  return Cholesky::factor(unfused_kernels(resolve_simd(CENSTAU_SIMD_AUTO)), padded,
                          Vector(a.rows(), shift));
}

}  // namespace

Square scaled_identity(std::size_t size, double value) {
  const auto side = static_cast<Eigen::Index>(size);
  return value * Square::Identity(side, side);
}

Vector times(const Square& a, std::span<const double> x) {
  Vector product(a.rows());
  for (std::size_t i = 0; i < product.size(); ++i) product[i] = dot(x, row_of(a, i));
  return product;
}

Square times(const Square& a, const Square& b) { return a.lazyProduct(b); }

Square sandwich(const Square& a, const Square& b) { return times(times(a, b), a.transpose()); }

bool eigenvalues_exceed(const Square& a, double least) {
  return shifted_factor(a, -least).has_value();
}

Cholesky factor_with_ridge(const Square& a, double ridge) {
  for (int attempt = 0; attempt < 700; ++attempt, ridge *= 10) {
    if (std::optional<Cholesky> factor = shifted_factor(a, ridge)) return *factor;
  }
  throw std::domain_error("a regression's matrix is not finite");
}

Square lower_root(const Square& a, double ridge) {
  return factor_with_ridge(a, ridge).upper().view().transpose();
}

Square inverse(const Cholesky& factor) {
  Square result = scaled_identity(factor.upper().rows(), 1);
  for (Eigen::Index i = 0; i < result.rows(); ++i)
    result.row(i) = as_const_vector(factor.solve(row_of(result, i)));
  return result;
}

}  // namespace censtau::core
