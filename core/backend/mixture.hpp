// The smooth fit's batched operation: the posterior mode of a mixture on a grid. It maximises
//   sum_i w_i log L_i(theta) - sum_t precision_t (theta_t - mean_t)^2 / 2,
// where the mixture's weights c are the softmax of a linear combination of basis functions with the
// coefficients theta, and MixtureData defines L_i. cpu/mixture_likelihood.hpp gives the
// derivatives, and tests/parity/cpu_test.cpp checks them against their definitions.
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
  explicit IntervalTable(Matrix values);

  Matrix probabilities;
  /// Each row is 0 outside its band of columns.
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

/// Independent normal priors on the coefficients, which are the quadratic penalty.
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
  /// Clears the arrays, and copies the prior and the starting values into them.
  void load(shared::NewtonArrays arrays) const;
  /// Copies the results into the fit. The matrices are read only if the covariance is wanted.
  void store(const shared::NewtonOutcome& outcome, const double* theta, const double* covariance,
             const double* final_inverse_hessian) const;

  const MixtureData* data;
  /// There is one case weight for each observation.
  std::span<const double> weights;
  const Softmax* softmax;
  const Prior* prior;
  /// The result goes here. On entry its theta holds the starting values.
  MixtureFit* fit;
  double tolerance;
  bool wants_covariance;
  /// A similar fit's inverse Hessian saves this fit its first Hessian. It may be null.
  const Matrix* inverse_hessian = nullptr;
  /// This is the share of the call's progress that the fit stands for.
  double progress = 0;
};

/// The size of a job, from which `auto` judges whether a device would be faster.
struct MixtureJob {
  std::size_t subjects = 0;
  std::size_t fits = 1;
  /// This is the number of replicates of each fit.
  std::size_t replicates = 0;
};

class MixtureBackend {
 public:
  MixtureBackend() = default;
  MixtureBackend(const MixtureBackend&) = delete;
  MixtureBackend& operator=(const MixtureBackend&) = delete;
  virtual ~MixtureBackend() = default;

  /// These are the best sizes of a batch: of fits to different data, and of replicates of one fit.
  [[nodiscard]] virtual std::size_t fits_at_once() const = 0;
  [[nodiscard]] virtual std::size_t replicates_at_once() const = 0;

  /// A task's result does not depend on what else is in the batch.
  virtual void maximise(std::span<const MixtureTask> tasks) = 0;
};

}  // namespace censtau::core
