// The sum over the near pairs of s (xi - xj) (xi - xj)', which every step of the interior-point
// method needs for new scalings s. It is X' L X, where L is the Laplacian of the graph whose edges
// are the pairs. A near pair's residuals are close, so with the subjects in order of residual L is
// a band, and L X costs far less than a full product.
#pragma once

#include "core/estimators/lasso/near_pairs.hpp"

namespace censtau::core {

class NormalMatrix {
 public:
  /// `covariates` has a row for each subject, and `by_residual` lists the subjects in order.
  NormalMatrix(const Matrix& covariates, std::span<const NearPair> near,
               std::span<const std::uint32_t> by_residual, const DenseKernels& kernels);

  /// The lower triangle, with a scaling for each pair. It lasts until the next call.
  const Matrix& with(std::span<const double> scalings);

 private:
  /// Some successive rows of L, from the first to the last column in which any is not 0.
  struct Strip {
    std::size_t first_column;
    std::size_t end_column;
    std::size_t offset;  // Where its entries start in band_, column by column.
  };

  void lay_out_band();
  double& entry(std::size_t row, std::size_t column);
  /// Sets product_ to L times a panel of X.
  void multiply_by_laplacian(const Matrix& panel, std::span<const double> scalings);

  const DenseKernels& kernels_;
  std::vector<std::array<std::uint32_t, 2>> edges_;  // Each pair's two rows.
  Matrix by_term_;                                   // X', for the subjects who are in a pair.
  std::vector<Matrix> panels_;                       // X, a few columns at a time.
  std::vector<Strip> strips_;
  Vector band_;  // It is empty if L is better taken pair by pair.
  Matrix product_;
  Matrix normal_;
};

}  // namespace censtau::core
