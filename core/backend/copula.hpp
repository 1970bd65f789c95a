#pragma once

#include <span>
#include <vector>

#include "core/shared/copula_likelihood.hpp"
#include "core/support/buffer.hpp"

namespace censtau::core {

/// Owns the arrays that a shared::CopulaView points to: each subject's kind of censoring, the
/// design matrix, and a table of numerical constants.
struct CopulaData {
  CopulaData();

  [[nodiscard]] shared::CopulaView view() const {
    return {kinds.size(), kinds.data(), columns.data(), starts.data(), table.data()};
  }
  /// The number of columns of the design matrix.
  [[nodiscard]] std::size_t width() const { return starts.back(); }
  /// An evaluation gives the gradient in the columns' coefficients, then the log-likelihood, and
  /// then the total weight of the subjects whose likelihood underflows.
  [[nodiscard]] std::size_t outputs() const { return width() + 2; }
  [[nodiscard]] std::size_t blocks() const {
    return (kinds.size() + shared::kCopulaBlock - 1) / shared::kCopulaBlock;
  }

  /// The kinds must be in order, so that neighbours of one kind fill a vector's lanes or a warp.
  std::vector<std::uint8_t> kinds;
  /// The last column is followed by shared::kMostCopulaLanes numbers.
  Buffer<double> columns;
  std::vector<std::uint32_t> starts;
  std::vector<double> table;
};

/// Evaluates a copula model's log-likelihood and gradient. The data must outlive it.
class CopulaEvaluator {
 public:
  CopulaEvaluator() = default;
  CopulaEvaluator(const CopulaEvaluator&) = delete;
  CopulaEvaluator& operator=(const CopulaEvaluator&) = delete;
  virtual ~CopulaEvaluator() = default;

  /// Takes vectors of case weights, one after another. They must not change until the next call of
  /// this function.
  virtual void set_weights(std::span<const double> weights) = 0;

  /// Writes CopulaData::outputs() numbers for each vector of coefficients. Vector v is evaluated
  /// with the case weights numbered weight_index[v].
  virtual void evaluate(shared::CopulaShape shape, std::span<const double> coefficients,
                        std::span<const std::uint32_t> weight_index, std::span<double> results) = 0;
};

}  // namespace censtau::core
