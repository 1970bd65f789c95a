// What a backend computes for each replicate: a short list of steps from the replicate's
// multiplicities to a few sums. Every replicate takes the same steps over the same rows, so a
// backend can put them side by side, one to a SIMD lane or a GPU thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "core/shared/event_surface.hpp"
#include "core/shared/gap_sums.hpp"
#include "core/shared/logistic.hpp"
#include "core/shared/sums.hpp"
#include "core/shared/surface.hpp"

namespace censtau::core {

/// A range of entries in each replicate's workspace. A column that a sweep reads must not be
/// negative.
struct Column {
  std::size_t offset = 0;
  std::size_t size = 0;
};

/// The position of a sum among a replicate's outputs.
using Output = std::size_t;

/// out[r] is the sum of coefficient[e] * in[index[e]] over row r's entries e.
struct Gather {
  Column in;
  Column out;
  /// Row r has the entries from starts[r] to starts[r + 1] - 1. If this is empty, each row has one.
  std::vector<std::uint32_t> starts;
  std::vector<std::uint32_t> index;
  /// If this is empty, every coefficient is 1.
  std::vector<double> coefficient;
};

/// The sum of a[r], or of a[r] * b[r].
struct Sum {
  Column a;
  std::optional<Column> b;
  Output out = 0;
};

/// The pairs that a sweep sums over. Sources enter a Fenwick tree in order, each at its `slot`. A
/// target is paired with the first `sources` of them that lie in its first `slots` slots. The order
/// of entry thus compares one time and the slot the other, and whoever makes the plan sets the rule
/// for ties. Each row is at most once a source and once a target.
struct SweepPlan {
  std::vector<shared::SweepSource> sources;
  std::vector<shared::SweepTarget> targets;
  std::uint32_t slots = 0;
};

/// The sum of source[i] * target[j] over the pairs (i, j) that the plan holds.
struct Sweep {
  Column source;
  Column target;
  Output source_total = 0;
  Output target_total = 0;
  SweepPlan plan;
  Output out = 0;
};

// The steps from here on need real numbers.

/// out[r] = in[r] * table[index[r]]
struct Multiply {
  Column in;
  Column table;
  std::vector<std::uint32_t> index;
  Column out;
};

/// The mass before each entry less the mass after it, which is twice its centred mid-rank. See
/// shared::rank_scores.
struct RankScores {
  Column mass;
  Column out;
};

/// The inverse 1 / G of the Kaplan-Meier estimate of the censoring survival function. See
/// shared::inverse_censoring_curve.
struct CensoringCurve {
  Column leaving;
  Column out;
};

/// The jumps of the presmoothed Kaplan-Meier estimator, in which a probability replaces each event
/// indicator. See shared::presmoothed_jumps.
struct PresmoothedJumps {
  Column mass;
  Column probability;
  Column out;
};

/// The fitted probabilities of a logistic regression with the case weights `mass`. See
/// shared::fit_logistic.
struct Logistic {
  Column mass;
  std::vector<shared::LogisticRow> rows;
  Column out;
};

/// Owns the arrays that a shared::GapView points to.
struct GapPlan {
  std::vector<shared::GapPartner> partners;
  std::vector<double> gaps;
  std::vector<std::uint32_t> stop_starts;
  std::vector<shared::GapStop> stops;
  std::vector<double> steps;
};

/// The serial design's sums over partners; see shared::sum_over_partners. Entries of `out` that no
/// stop names become 0.
struct GapSums {
  Column mass;
  Column curve;
  GapPlan plan;
  Column out;
};

/// Owns the arrays that a shared::SurfaceView points to.
struct SurfacePlan {
  std::vector<std::uint32_t> starts;
  std::vector<std::uint32_t> y_slots;
  std::uint32_t x_bins = 0;
  std::uint32_t y_bins = 0;
};

/// Pair sums weighted by the joint survival function of two censoring times. `out` begins with each
/// shared::SurfaceSum.
struct Surface {
  Column mass;
  Column self_mass;
  SurfacePlan plan;
  Column out;
};

/// Dabrowska's estimator of the joint survival function of the event times. `out` begins with each
/// shared::EventSum, and then the surface at the probes.
struct EventSurface {
  Column mass;
  Column self_mass;
  SurfacePlan plan;
  std::uint32_t x_below = 0;
  std::uint32_t y_below = 0;
  shared::SurfaceMeasure measure = shared::SurfaceMeasure::kNone;
  std::vector<shared::SurfaceProbe> probes{};
  Column out{};

  /// Makes a view from the backend's copies of the three lists.
  [[nodiscard]] shared::EventSurfaceView view(const std::uint32_t* starts,
                                              const std::uint32_t* y_slots,
                                              const shared::SurfaceProbe* held_probes) const {
    return {{starts, y_slots, plan.x_bins, plan.y_bins}, x_below, y_below, measure, held_probes,
            static_cast<std::uint32_t>(probes.size())};
  }
};

/// A function for work that does not suit lanes. It is called on the host for one replicate at a
/// time, from any thread. Its second argument is the replicate's number in the streams of random
/// numbers.
using HostFunction = std::function<void(std::span<const double>, std::uint64_t, std::span<double>)>;

/// The reverse-mode derivative of a HostFunction. Given its input, its output and the output's
/// adjoint (a statistic's gradient in the output), it adds to the input's adjoint.
using HostAdjoint =
    std::function<void(std::span<const double> in, std::span<const double> out,
                       std::span<const double> out_adjoint, std::span<double> in_adjoint)>;

struct HostStep {
  Column in;
  HostFunction function;
  /// This is empty if the derivative is 0, that is, if a small change in a weight changes nothing.
  HostAdjoint add_adjoints;
  Column out;
};

using Step = std::variant<Gather, Sum, Sweep, Multiply, CensoringCurve, PresmoothedJumps, Logistic,
                          GapSums, Surface, EventSurface, RankScores, HostStep>;

/// Whether a kind of step can run on integer counts.
template <class StepType>
inline constexpr bool kTakesCounts =
    std::is_same_v<StepType, Gather> || std::is_same_v<StepType, Sum> ||
    std::is_same_v<StepType, Sweep>;

/// It is told of a further fraction of some work that is done, and throws to cancel.
using Progress = std::function<void(double fraction)>;

/// The fraction of a GapSums step's work that is in these gaps. The partners of a gap are the rows
/// with a longer one, so their number falls about linearly to 0, and the work left quadratically.
double fraction_of_work(const GapPlan& plan, std::size_t first_gap, std::size_t end_gap);

class Program {
 public:
  /// `largest_unit` is the most subjects that one unit holds.
  Program(std::size_t units, std::size_t largest_unit);

  /// The column that says how often the replicate holds each unit. The backend fills it in.
  [[nodiscard]] Column multiplicities() const { return {0, units_}; }

  /// Each of these appends a step, and returns where its result will be.
  Column gather(Column in, std::vector<std::uint32_t> starts, std::vector<std::uint32_t> index,
                std::vector<double> coefficient = {});
  Output total(Column column);
  Output dot(Column a, Column b);
  Output sweep(Column source, Column target, SweepPlan plan);
  Column scale(Column in, Column table, std::vector<std::uint32_t> index);
  Column censoring_curve(Column leaving);
  Column presmoothed_jumps(Column mass, Column probability);
  Column logistic(Column mass, std::vector<shared::LogisticRow> rows);
  Column gap_sums(Column mass, Column curve, GapPlan plan, std::size_t size);
  Column surface(Column mass, Column self_mass, SurfacePlan plan);
  Column event_surface(EventSurface step);
  Column rank_scores(Column mass);
  Column on_host(Column in, std::size_t size, HostFunction function, HostAdjoint add_adjoints = {});
  /// Begins a section, which may overwrite every column so far but the multiplicities.
  void reuse_workspace();
  /// Takes back the last steps, which must have added no columns or outputs.
  void drop_steps(std::size_t count) { steps_.resize(steps_.size() - count); }

  /// Exchanges the sweeps' plans with these, in order. Given none, it leaves the sweeps empty.
  void swap_sweep_plans(std::vector<SweepPlan>& plans);

  /// A lone replicate may take minutes. If this is set, a backend may tell it of each fraction of
  /// that replicate that it finishes, from any thread.
  Progress progress;

  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  /// The first step of each section. A section needs nothing from the others.
  [[nodiscard]] const std::vector<std::size_t>& sections() const { return sections_; }
  [[nodiscard]] std::size_t workspace() const { return workspace_; }
  [[nodiscard]] std::size_t tree_nodes() const { return tree_nodes_; }
  [[nodiscard]] std::size_t outputs() const { return outputs_; }
  /// Whether every column holds counts small enough for 32-bit lanes, and their products for
  /// exact doubles.
  [[nodiscard]] bool counts_only() const { return counts_only_; }
  /// Whether they also fit 16-bit lanes.
  [[nodiscard]] bool small_counts_only() const {
    return counts_only_ && largest_count_ <= INT16_MAX;
  }

 private:
  Column new_column(std::size_t size);
  template <class StepType>
  Column add_real(StepType step, std::size_t size);
  Output sum(Column a, std::optional<Column> b);

  std::size_t units_;
  std::vector<Step> steps_;
  std::size_t workspace_;
  std::size_t next_offset_;
  std::vector<std::size_t> sections_{0};
  std::size_t tree_nodes_ = 1;
  std::size_t outputs_ = 0;
  std::size_t largest_count_;
  bool counts_only_;
};

}  // namespace censtau::core
