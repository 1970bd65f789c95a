#pragma once

#include <map>
#include <mutex>
#include <span>
#include <string>

#include "core/estimators/smooth/grid.hpp"
#include "core/estimators/smooth/measures.hpp"
#include "core/model/window.hpp"

namespace censtau::core {

struct ScoreInterval {
  double low;
  double high;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the ordering's literal 0 for a pointer.
  auto operator<=>(const ScoreInterval&) const = default;
};

/// Scores past the grid are known only to be past it, which costs little and cannot bias the fit.
ScoreInterval within_grid(ScoreInterval scores);

/// One time's scale and grid, and how its intervals lie on them. Every pair with the time shares
/// it.
class Axis {
 public:
  /// It takes the options for x if `side` is 0, and for y if it is 1. The intervals of a discrete
  /// time have been widened by `half_unit` at each end.
  Axis(const std::string& name, std::span<const WeightedInterval> intervals, double half_unit,
       const Options& options, std::size_t side, double given_refinement = 1);

  /// How a window of times orders draws from the grid's components. Each is made once.
  [[nodiscard]] const ComponentOrder& ordering(Bounds window, bool drops_above = false) const;

  /// The default grid and basis are so many times their usual sizes.
  double refinement;
  Scale scale;
  Grid grid;
  /// The fitted shares of the mass before the first finite end of any interval, and after the last.
  double mass_below = 0;
  double mass_after = 0;
  /// The same on both sides together, but past where all but a few subjects were last seen, so that
  /// one long follow-up does not hide it.
  double unseen_mass = 0;
  double share_outside_grid = 0;
  double points_between_quartiles = kInfinity;
  double last_finite_end = kInfinity;
  /// In scores.
  double median_width = 0;

 private:
  double half_unit_;
  mutable std::mutex mutex_;
  mutable std::map<std::tuple<double, double, bool>, ComponentOrder> orderings_;
};

}  // namespace censtau::core
