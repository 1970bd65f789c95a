// The smooth likelihood: that of a mixture on a grid, whose weights are a softmax.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/numerics/kernels.hpp"

namespace censtau::core {

class Matrix;
class Softmax;

/// Observations under a mixture with weights c. One's likelihood is the sum over its terms of
/// x' c y, with x and y rows of two tables. Intervals repeat, so the tables are short; and with the
/// observations in order of x, each product x' c is formed once.
struct MixtureData {
  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }

  const Matrix* x = nullptr;
  const Matrix* y = nullptr;
  std::vector<std::uint32_t> starts;
  std::vector<RowPair> terms;
};

/// The same terms, by their row of x.
struct TermsByRow {
  struct Entry {
    std::uint32_t y;
    std::uint32_t observation;
  };

  explicit TermsByRow(const MixtureData& data);

  std::vector<std::uint32_t> starts;
  std::vector<Entry> entries;
};

/// Observations and their weights, as a backend holds them. Both must outlive it.
class Mixture {
 public:
  Mixture() = default;
  Mixture(const Mixture&) = delete;
  Mixture& operator=(const Mixture&) = delete;
  virtual ~Mixture() = default;
};

struct MixtureTask {
  [[nodiscard]] std::size_t vectors() const { return which.empty() ? 1 : which.size(); }

  Mixture* mixture;
  /// On one mixture, two bases of the same sizes must be the same.
  const Softmax* softmax;
  /// Vectors of coefficients, one after another.
  std::span<const double> theta;
  /// The vector of weights that each takes. Empty for a lone fit, which takes the first.
  std::span<const std::uint32_t> which{};
  /// For each vector, the log-likelihood and then its gradient. Empty if `information` is asked
  /// for.
  std::span<double> out{};
  /// The rest are for a lone fit, and may be null. The first is the gradient by the log weights.
  /// The second is the lower triangle of the weighted sum of the outer products of the
  /// observations' gradients, which unlike the Hessian is never indefinite.
  Matrix* surplus = nullptr;
  Matrix* information = nullptr;
  Matrix* weights = nullptr;  // The mixture's; not with the information.
};

/// A fit's algebra that grows as the cube of its coefficients.
struct FactorTask {
  /// The upper factor U of the lower triangle with `diagonal` added, left empty if that is not
  /// positive definite.
  const Matrix* given;
  std::span<const double> diagonal{};
  Matrix* upper = nullptr;
  /// If `upper` is null then U is given, and this gets the diagonal of the inverse of U' U.
  std::span<double> inverse_diagonal{};
};

void factor_on_host(const DenseKernels& kernels, const FactorTask& task);

/// Enough about a job to tell whether a device would gain.
struct MixtureJob {
  std::size_t subjects = 0;
  std::size_t fits = 1;
  std::size_t replicates = 0;  // Of each.
};

class MixtureBackend {
 public:
  MixtureBackend() = default;
  MixtureBackend(const MixtureBackend&) = delete;
  MixtureBackend& operator=(const MixtureBackend&) = delete;
  virtual ~MixtureBackend() = default;

  /// How many fits to different data, and how many to the same, are best advanced together.
  [[nodiscard]] virtual std::size_t fits_at_once() const = 0;
  [[nodiscard]] virtual std::size_t replicates_at_once() const = 0;

  /// `weights` are vectors with one an observation, one after another.
  virtual std::unique_ptr<Mixture> hold(const MixtureData& data,
                                        std::span<const double> weights) = 0;

  /// A vector's result does not depend on what else is in the batch.
  virtual void evaluate(std::span<const MixtureTask> tasks) = 0;
  virtual void factor(std::span<const FactorTask> tasks) = 0;
};

}  // namespace censtau::core
