// What the estimators with Kaplan-Meier or inverse-probability weights have in common: each is one
// Program, run once on the data and again on each resample.
#pragma once

#include <functional>
#include <memory>

#include "core/estimators/pairs/dominance.hpp"
#include "core/estimators/pairs/row_program.hpp"
#include "core/estimators/weighting/followed_pair.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {

using Outputs = std::span<const double>;

/// NaN if the usable weight is no more than rounding could leave of none.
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
  /// Fills in the estimate, its uncertainty, and how fragile the weights make it.
  void estimate(Estimate& estimate, const Context& context);

  /// Says how fragile the weights are, for an estimate that is made in another way.
  void report_weights(Estimate& estimate, const Context& context);

 protected:
  /// NaN where it is undefined.
  [[nodiscard]] virtual double statistic(Outputs outputs) const = 0;
  /// Adds the method's own details.
  virtual void describe(Estimate& estimate, const Observed& observed) const = 0;

  /// Names a column of the weights of subjects whose events are seen, which would add up to the
  /// sample's weight, or to 1 if `shares`, were follow-up long enough to see every event. `ranks`
  /// are of the follow-up that they come from, which is `turned` if it was left-censored.
  void watch(Column weights, std::vector<std::uint32_t> ranks, bool turned = false,
             bool shares = false) {
    watched_.push_back({weights, std::move(ranks), turned, shares});
  }
  /// Watches each time's own Kaplan-Meier weights, and returns its ranks within the window.
  std::array<std::vector<std::uint32_t>, 2> watch_margins(const FollowedPair& pair);

  /// A sweep's rows and their places. A row may be left out as a source, or as a target.
  using Place = std::optional<std::pair<std::uint32_t, std::uint32_t>>;
  struct Corners {
    /// From a function that gives a row's Place.
    template <class PlaceOf>
    Corners(PlaceOf place_of)
        : collect([place_of](std::size_t rows) {
            Buffer<Corner> corners;
            corners.reserve(rows);
            for (std::uint32_t row = 0; row < rows; ++row) {
              if (const Place at = place_of(row)) corners.push_back({row, at->first, at->second});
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
  /// Plans the sweeps side by side, and adds them.
  std::vector<Output> add_sweeps(const std::vector<SweepSpec>& specs, Workers& workers);

  Observed observe(const Context& context) { return context.backend.observe(steps_); }
  [[nodiscard]] const Rows& rows() const { return rows_; }
  RowProgram& program() { return program_; }
  /// For two times that each run from entry, where a pair is lost only if both members are unseen.
  void use_own_clocks() {
    own_clocks_ = true;
    tolerable_mass_ = thresholds::kTolerableUnseenMass;
  }
  /// More than this mass beyond follow-up draws a warning.
  double tolerable_mass_ = 0.05;
  /// What lies beyond a window is not needed, so none of it is missing.
  bool windowed_ = false;

 private:
  struct Watched {
    Column weights;
    std::vector<std::uint32_t> ranks;
    bool turned;
    bool shares;
  };

  struct Unseen {
    /// The shares of subjects with an event after follow-up, and below the limits.
    double after = 0;
    double below = 0;
    /// At most this share of pairs have both members unseen in one time.
    double pairs = 0;
  };

  Unseen report_weights(Estimate& estimate, const Observed& observed) const;
  void warn_of_unseen_mass(Estimate& estimate, const Unseen& unseen) const;

  bool own_clocks_ = false;
  Rows rows_;
  Program steps_;
  RowProgram program_;
  std::vector<Watched> watched_;
};

using MakeEstimator = std::unique_ptr<WeightedEstimator> (*)(const Sample&, TimePair,
                                                             const Context&);

/// Says why the estimate cannot exist, if so, and returns whether it can.
using CheckPair = bool (*)(Estimate&, const Times& x, const Times& y);

void estimate_weighted(const Batch& batch, const Context& context, MakeEstimator make,
                       CheckPair check);

}  // namespace censtau::core
