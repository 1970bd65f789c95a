// The base of the estimators with Kaplan-Meier or inverse-probability weights. Each is one Program,
// run once on the data and again on each resample, so every replicate refits the weights. The base
// adds the standard error and the diagnostics of the weights.
#pragma once

#include <functional>
#include <memory>

#include "core/estimators/pairs/dominance.hpp"
#include "core/estimators/pairs/row_program.hpp"
#include "core/estimators/weighting/right_censored_pair.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {

using Outputs = std::span<const double>;

/// Returns score / usable, cut to [-1, 1]. It is NaN if `usable` is at most `noise`, the caller's
/// bound on what rounding can leave of a weight that is really 0.
double weighted_ratio(double score, double usable, double noise);

class WeightedEstimator {
 public:
  explicit WeightedEstimator(Rows rows)
      : rows_(std::move(rows)),
        steps_(rows_.unit_count, largest_unit(rows_)),
        program_(steps_, rows_) {}
  WeightedEstimator(const WeightedEstimator&) = delete;
  WeightedEstimator& operator=(const WeightedEstimator&) = delete;
  virtual ~WeightedEstimator() = default;

  [[nodiscard]] std::vector<double> resample(const Replicates& replicates,
                                             const Context& context) const;
  /// Fills in the estimate, its uncertainty, and the diagnostics of the weights.
  void estimate(Estimate& estimate, const Context& context);

  /// Adds only the diagnostics, to an estimate that is computed in another way.
  void report_weights(Estimate& estimate, const Context& context);

 protected:
  /// The estimate from the program's outputs, or NaN where it is undefined.
  [[nodiscard]] virtual double statistic(Outputs outputs) const = 0;
  /// Adds the details and warnings that are particular to the method.
  virtual void describe(Estimate& estimate, const Observed& observed) const = 0;

  /// Registers a column of weights to be checked for unseen mass and for dominant subjects. If
  /// follow-up saw every event, the column would add up to the sample's weight, or to 1 if
  /// `normalised`. `ranks` are those of the follow-up that the weights come from, and may be empty
  /// to skip the check for redistributed tail mass. `reflected` says that it was left-censored.
  void add_weight_diagnostic(Column weights, std::vector<std::uint32_t> ranks,
                             bool reflected = false, bool normalised = false) {
    diagnostics_.push_back({weights, std::move(ranks), reflected, normalised});
  }
  /// Registers each time's marginal Kaplan-Meier weights, and returns its ranks within the window.
  std::array<std::vector<std::uint32_t>, 2> add_marginal_diagnostics(const RightCensoredPair& pair);

  /// A row's coordinates in a dominance sweep, or nothing if the row is left out.
  using Place = std::optional<std::pair<std::uint32_t, std::uint32_t>>;
  struct Corners {
    /// `place_of` gives each row's Place.
    template <class PlaceOf>
    Corners(PlaceOf place_of)
        : collect([place_of](std::size_t rows) {
            Buffer<Corner> corners;
            corners.reserve(rows);
            for (std::uint32_t row = 0; row < rows; ++row) {
              if (const Place place = place_of(row))
                corners.push_back({row, place->first, place->second});
            }
            return corners;
          }) {}

    std::function<Buffer<Corner>(std::size_t rows)> collect;
  };
  struct SweepSpec {
    Column source;
    Column target;
    Corners sources;
    Corners targets;
  };
  [[nodiscard]] SweepPlan plan_sweep(const Corners& sources, const Corners& targets,
                                     Workers& workers) const;
  /// Plans the sweeps in parallel, and adds them to the program.
  std::vector<Output> add_sweeps(const std::vector<SweepSpec>& specs, Workers& workers);

  Observed observe(const Context& context) { return context.backend.observe(steps_); }
  [[nodiscard]] const Rows& rows() const { return rows_; }
  RowProgram& program() { return program_; }
  /// Declares that both times run from entry, so that a pair is lost only if both of its members'
  /// events are unseen.
  void use_parallel_clocks() {
    parallel_clocks_ = true;
    tolerable_mass_ = thresholds::kTolerableUnseenMass;
  }
  /// More than this mass beyond follow-up draws a warning.
  double tolerable_mass_ = 0.05;
  /// Within a window, the mass beyond follow-up is not part of the estimand and is not reported.
  bool windowed_ = false;

 private:
  struct WeightDiagnostic {
    Column weights;
    std::vector<std::uint32_t> ranks;
    bool reflected;
    bool normalised;
  };

  struct UnseenMass {
    /// The shares of subjects with an event after follow-up, and below the limits.
    double after = 0;
    double below = 0;
    /// At most this share of pairs have both members unseen in one time.
    double pairs = 0;
  };

  UnseenMass report_weights(Estimate& estimate, const Observed& observed) const;
  void warn_of_unseen_mass(Estimate& estimate, const UnseenMass& unseen) const;

  bool parallel_clocks_ = false;
  Rows rows_;
  Program steps_;
  RowProgram program_;
  std::vector<WeightDiagnostic> diagnostics_;
};

using MakeEstimator = std::unique_ptr<WeightedEstimator> (*)(const Sample&, TimePair,
                                                             const Context&);

/// Says why the estimate cannot exist, if so, and returns whether it can.
using CheckPair = bool (*)(Estimate&, const Times& x, const Times& y);

void estimate_weighted(const Batch& batch, const Context& context, MakeEstimator make,
                       CheckPair check);

}  // namespace censtau::core
