// The smooth fit's batched operation: the posterior mode of a mixture on a grid, whose weights are
// the softmax of a linear combination of basis functions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/numerics/softmax.hpp"
#include "core/shared/newton.hpp"

namespace censtau::core {

using shared::Band;
using shared::RowPair;

/// For each of one time's intervals, its probability under each of the grid's components.
struct IntervalTable {
  IntervalTable() = default;
  explicit IntervalTable(Matrix given);

  Matrix probabilities;
  std::vector<Band> bands;
};

/// Under a mixture with weights c, an observation's likelihood is the sum of x' c y over its terms.
/// Intervals repeat, so the tables are short; and with the observations in order of x, each product
/// x' c is formed once.
struct MixtureData {
  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }

  const IntervalTable* x = nullptr;
  const IntervalTable* y = nullptr;
  /// Observation i has the terms from starts[i] to starts[i + 1] - 1.
  std::vector<std::uint32_t> starts;
  std::vector<RowPair> terms;
};

/// Independent normal distributions of the coefficients.
struct Prior {
  Coefficients mean;
  std::vector<double> precision;
};

struct MixtureFit : shared::NewtonOutcome {
  Coefficients theta;
  /// These are empty unless the covariance was asked for. shared::Newton defines both.
  Matrix covariance{};
  Matrix inverse_hessian{};
};

struct MixtureTask {
  [[nodiscard]] shared::NewtonSettings settings() const {
    return {tolerance, inverse_hessian != nullptr, wants_covariance};
  }
  /// Clears the arrays, and puts the prior and the start in them.
  void load(shared::NewtonArrays arrays) const;
  void store(shared::NewtonArrays arrays, const shared::NewtonOutcome& outcome) const;

  const MixtureData* data;
  /// One for each observation.
  std::span<const double> weights;
  const Softmax* softmax;
  const Prior* prior;
  /// Its theta is the start.
  MixtureFit* fit;
  double tolerance;
  bool wants_covariance;
  /// That of a similar fit, which saves this one its first Hessian. It may be null.
  const Matrix* inverse_hessian = nullptr;
};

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

  /// How many fits to different data, and how many to the same, are best given at once.
  [[nodiscard]] virtual std::size_t fits_at_once() const = 0;
  [[nodiscard]] virtual std::size_t replicates_at_once() const = 0;

  /// A task's result does not depend on what else is in the batch.
  virtual void maximise(std::span<const MixtureTask> tasks) = 0;
};

}  // namespace censtau::core
