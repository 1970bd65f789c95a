// The p x p matrices of a regression. Gehan's minimum is at a kink, where the last bits of the
// coefficients decide which residuals tie, and so move a standard error in its fourth digit. Every
// sum here is therefore taken in order, and the factorisation is the one that does so too.
#pragma once

#include <numeric>
#include <vector>

#include "core/numerics/cholesky.hpp"

namespace censtau::core {

using Vector = std::vector<double>;
using Square = RowMajor;

inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline std::span<const double> row_of(const Square& a, std::size_t i) {
  return {&a(static_cast<Eigen::Index>(i), 0), static_cast<std::size_t>(a.cols())};
}

Square scaled_identity(std::size_t size, double value);
Vector times(const Square& a, std::span<const double> x);
Square times(const Square& a, const Square& b);
/// The product a b a'.
Square sandwich(const Square& a, const Square& b);

// The rest read only the lower triangle of a symmetric matrix.

/// Whether all its eigenvalues are above `least`.
bool eigenvalues_exceed(const Square& a, double least);

/// The Cholesky factor of a nearly positive definite matrix plus a ridge on its diagonal. The ridge
/// starts at `ridge`, and grows tenfold until the factorisation succeeds.
Cholesky factor_with_ridge(const Square& a, double ridge);
/// The same factor as the lower triangle L, where the matrix is L L'.
Square lower_root(const Square& a, double ridge);

Square inverse(const Cholesky& factor);

}  // namespace censtau::core
