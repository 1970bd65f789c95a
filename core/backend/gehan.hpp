// Gehan's loss for the accelerated failure time model (Jin, Lin, Wei and Ying 2003), here for times
// that are known to lie in intervals:
//   L(b) = sum_i sum_j w_i w_j max(0, l_j - r_i),  l_i = left_i - x_i'b,  r_i = right_i - x_i'b.
// A subgradient is the sum of w_i w_j (x_i - x_j) over the pairs with l_j > r_i. Neither is divided
// by the number of pairs here. tests/reference/gehan.hpp has the plain double sum.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace censtau::core {

struct GehanData {
  std::size_t terms;
  /// The end of a censored time that has no bound is infinite.
  std::span<const double> left;
  std::span<const double> right;
  /// The design matrix has `terms` columns, and is stored by column.
  std::span<const double> covariates;
};

/// Evaluates Gehan's loss and its subgradient. The arrays of the data must outlive it.
class GehanEvaluator {
 public:
  GehanEvaluator() = default;
  GehanEvaluator(const GehanEvaluator&) = delete;
  GehanEvaluator& operator=(const GehanEvaluator&) = delete;
  virtual ~GehanEvaluator() = default;

  /// Takes vectors of case weights, one after another. Every sum within a vector must be exact in
  /// floating point, and they must not change until the next call of this function.
  virtual void set_weights(std::span<const double> weights) = 0;

  /// Writes the loss and then its subgradient for each vector of coefficients. Vector v is
  /// evaluated with the case weights numbered weight_index[v].
  virtual void evaluate(std::span<const double> coefficients,
                        std::span<const std::uint32_t> weight_index, std::span<double> results) = 0;
};

}  // namespace censtau::core
