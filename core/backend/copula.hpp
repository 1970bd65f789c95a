#pragma once

#include <span>
#include <vector>

#include "core/shared/copula_likelihood.hpp"

namespace censtau::core {

/// What a shared::CopulaView points to.
struct CopulaData {
  CopulaData();

  [[nodiscard]] shared::CopulaView view() const {
    return {kinds.size(), kinds.data(), columns.data(), starts.data(), table.data()};
  }
  [[nodiscard]] std::size_t width() const { return starts.back(); }
  /// Each column's derivative, the log-likelihood, and the weight of the subjects that underflow.
  [[nodiscard]] std::size_t outputs() const { return width() + 2; }
  [[nodiscard]] std::size_t blocks() const {
    return (kinds.size() + shared::kCopulaBlock - 1) / shared::kCopulaBlock;
  }

  std::vector<std::uint8_t> kinds;
  std::vector<double> columns;
  std::vector<std::uint32_t> starts;
  std::vector<double> table;
};

/// A copula's likelihood on data that the backend holds, which must outlive it.
class CopulaEvaluator {
 public:
  CopulaEvaluator() = default;
  CopulaEvaluator(const CopulaEvaluator&) = delete;
  CopulaEvaluator& operator=(const CopulaEvaluator&) = delete;
  virtual ~CopulaEvaluator() = default;

  /// Vectors of weights, one after another. They must stay as they are until the next call.
  virtual void set_weights(std::span<const double> weights) = 0;

  /// The outputs for each vector of the columns' coefficients, with the weights that `which` names.
  virtual void evaluate(shared::CopulaShape shape, std::span<const double> coefficients,
                        std::span<const std::uint32_t> which, std::span<double> out) = 0;
};

}  // namespace censtau::core
