// The interface between the statistics and the hardware. Backends agree to the bit, but for the
// rounding of mixtures.
#pragma once

#include <censtau/censtau.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "core/backend/gehan.hpp"
#include "core/backend/impute_plan.hpp"
#include "core/backend/planes.hpp"
#include "core/backend/program.hpp"
#include "core/backend/ranges.hpp"
#include "core/data/times.hpp"
#include "core/support/buffer.hpp"
#include "core/support/failure.hpp"
#include "core/support/warning.hpp"

namespace censtau::core {

// These are in mixture.hpp, whose matrices are slow to compile.
class MixtureBackend;
struct MixtureJob;
struct MixtureTask;

/// Pairs of times on the same subjects, so that each time is uploaded and sorted once.
struct PairBatch {
  std::span<const Times> times;
  std::span<const TimePair> pairs;
  /// Empty, or such that every sum of them is exact. Weights imply `per_subject`.
  std::span<const double> weights;
  bool per_subject = true;
  bool ties = true;
};

struct PairSums {
  /// Numbers of pairs; 0 with weights.
  std::uint64_t concordant = 0;
  std::uint64_t discordant = 0;
  /// For each subject, the weight of the others that stand so to it. These two are empty unless
  /// asked for.
  Buffer<double> concordant_with;
  Buffer<double> discordant_with;
  /// These are empty without `ties`, and may be where they would hold only zeros.
  Buffer<double> tied_x_with;
  Buffer<double> tied_y_with;
  Buffer<double> tied_both_with;
};

/// A program's run on the data itself.
struct Observed {
  [[nodiscard]] std::span<const double> operator[](Column column) const {
    return std::span(workspace).subspan(column.offset, column.size);
  }

  std::vector<double> outputs;
  Buffer<double> workspace;
};

struct CopulaData;
class CopulaEvaluator;

/// Told how many more replicates are done, from any thread. It throws to cancel.
using Tick = std::function<void(std::size_t)>;

/// The device failed, where the CPU might not.
class DeviceFailure : public Failure {
 public:
  using Failure::Failure;
};

/// Lives for one call of the library. Its operations may be called from several threads.
class Backend {
 public:
  using PairConsumer = std::function<void(std::size_t pair, const PairSums&)>;

  Backend() = default;
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  /// Under `auto` these two can change as operations run. The notice says why a GPU that is there
  /// did not do the job.
  [[nodiscard]] virtual censtau_backend kind() const = 0;
  [[nodiscard]] virtual std::optional<Warning> notice() const { return {}; }

  /// Hands each pair's sums to `consume`, in any order and from any thread.
  virtual void pair_sums(const PairBatch& batch, const PairConsumer& consume) = 0;

  /// Sizes and fills `counts`. The caller spreads tiles over its threads.
  virtual void count_planes(const PlaneTile& tile, PlaneCounts& counts) = 0;

  /// The censtau_score of each pair of subjects in the tile, row by row.
  virtual void pair_scores(const Times& x, const Times& y, const Tile& tile,
                           std::span<std::int8_t> scores) = 0;

  /// Each replicate's multiplicities, one replicate after another.
  virtual void draw(std::size_t units, const Replicates& replicates,
                    std::span<std::uint32_t> multiplicities) = 0;

  /// As many imputations of the plan's members as fill `draws`, one after another.
  virtual void impute(const ImputePlan& plan, std::uint64_t seed,
                      std::span<shared::Imputed> draws) = 0;

  virtual std::unique_ptr<GehanEvaluator> gehan(const GehanData& data) = 0;

  virtual std::unique_ptr<CopulaEvaluator> copula(const CopulaData& data) = 0;

  /// Where a job's mixtures should all be.
  virtual MixtureBackend& mixtures(const MixtureJob& job) = 0;

  /// Each replicate's outputs, one replicate after another.
  virtual void run(const Program& program, const Replicates& replicates, std::span<double> outputs,
                   const Tick& tick) = 0;

  /// Leaves the program as it was.
  virtual Observed observe(Program& program) = 0;
};

}  // namespace censtau::core
