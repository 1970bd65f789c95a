#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace censtau::core {

struct GehanData {
  std::size_t terms;
  std::span<const double> left;  // Open ends are infinite.
  std::span<const double> right;
  std::span<const double> covariates;  // One term after another.
};

/// Gehan's loss on data that the backend holds, which must outlive it.
class GehanEvaluator {
 public:
  GehanEvaluator() = default;
  GehanEvaluator(const GehanEvaluator&) = delete;
  GehanEvaluator& operator=(const GehanEvaluator&) = delete;
  virtual ~GehanEvaluator() = default;

  /// Vectors of weights, one after another, each such that every sum of it is exact. They must stay
  /// as they are until the next call.
  virtual void set_weights(std::span<const double> weights) = 0;

  /// For each vector of coefficients, with the vector of weights that `which` names: the loss, then
  /// its subgradient.
  virtual void evaluate(std::span<const double> coefficients, std::span<const std::uint32_t> which,
                        std::span<double> out) = 0;
};

}  // namespace censtau::core
