#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/numerics/matrix.hpp"

namespace censtau::core {

/// The Cholesky factorisation A = U' U. It works in blocks, so that nearly all the arithmetic is in
/// the products of kernels.hpp. tests/core/numerics_test.cpp checks it.
class Cholesky {
 public:
  /// Reads the lower triangle and adds `diagonal`, which may be empty. Gives nothing if the sum is
  /// not positive definite.
  static std::optional<Cholesky> factor(const DenseKernels& kernels, const Matrix& lower,
                                        std::span<const double> diagonal);

  [[nodiscard]] std::vector<double> solve(std::span<const double> right_side) const;
  [[nodiscard]] const Matrix& upper() const { return upper_; }

 private:
  Cholesky(const DenseKernels& kernels, Matrix upper)
      : kernels_(&kernels), upper_(std::move(upper)) {}

  const DenseKernels* kernels_;
  Matrix upper_;  // It is 0 below the diagonal.
};

}  // namespace censtau::core
