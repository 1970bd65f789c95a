#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/numerics/softmax.hpp"
#include "core/smooth/grid.hpp"
#include "core/smooth/rounds.hpp"

namespace censtau::core {

struct Observations : MixtureData {
  /// The weights of the rough observations.
  [[nodiscard]] std::vector<double> merged(std::span<const double> weights) const;

  const Grid* x_grid = nullptr;
  const Grid* y_grid = nullptr;
  std::shared_ptr<const void> owner{};  // Of what the pointers point to, if nothing else is.
  /// If not null, fewer observations that are nearly the same, and which stands for each.
  std::shared_ptr<const Observations> rough{};
  std::vector<std::uint32_t> rough_of{};
};

/// One fit's log-likelihood and its derivatives, on observations that a backend holds.
class Likelihood {
 public:
  Likelihood(const Observations& observations, std::vector<double> weights,
             Evaluations evaluations);

  [[nodiscard]] const Evaluations& evaluations() const { return evaluations_; }
  [[nodiscard]] double total_weight() const { return total_weight_; }

  /// That of the rough observations, or else this.
  [[nodiscard]] const Likelihood& rough() const { return rough_ ? *rough_ : *this; }

  /// Also gives the mixture's weights, unless `c` is null.
  double evaluate(const Softmax& softmax, const Coefficients& theta, Coefficients& gradient,
                  Matrix* c = nullptr) const;

  /// At each grid point, the subjects that it draws less those that it expects.
  [[nodiscard]] Matrix surplus(const Softmax& softmax, const Coefficients& theta) const;

  /// That of MixtureTask, taken from the rough observations.
  [[nodiscard]] Matrix information(const Softmax& softmax, const Coefficients& theta) const;

  /// Each observation's sum of x' table y: its likelihood, if the table is c.
  [[nodiscard]] std::vector<double> apply(const DenseKernels& kernels, const Matrix& table) const;

 private:
  const Observations& observations_;
  std::vector<double> weights_;
  Evaluations evaluations_;
  double total_weight_;
  std::unique_ptr<Mixture> mixture_;
  std::unique_ptr<const Likelihood> rough_;
};

}  // namespace censtau::core
