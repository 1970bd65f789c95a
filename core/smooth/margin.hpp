#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "core/data/times.hpp"
#include "core/smooth/grid.hpp"
#include "core/smooth/scale.hpp"

namespace censtau::core {

struct ScoreInterval {
  double low;
  double high;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the ordering's literal 0 for a pointer.
  auto operator<=>(const ScoreInterval&) const = default;
};

/// Scores past the grid are known only to be past it, which costs little and cannot bias the fit.
ScoreInterval within_grid(ScoreInterval scores);

/// The scale that the options fix, or else the one that fits.
Scale choose_scale(const std::string& name, std::span<const WeightedInterval> distinct,
                   const censtau_smooth_axis& axis, censtau_scale scale);

/// The work on one time that every pair with it shares.
class Margin {
 public:
  struct OnGrid {
    Grid grid;
    Matrix components;  // Of each distinct interval.
    /// The same of classes of intervals, whose ends the grid can hardly tell apart; and each
    /// interval's class, in ascending order.
    Matrix rough{};
    std::vector<std::uint32_t> class_of{};
  };

  /// `weights` may be empty.
  Margin(const Times& time, std::span<const double> weights, const censtau_smooth_axis& axis,
         censtau_scale scale);

  [[nodiscard]] const Scale& scale() const { return scale_; }
  /// Which of the distinct intervals each subject has. They are numbered in ascending order.
  [[nodiscard]] std::span<const std::uint32_t> intervals() const { return of_subject_; }

  /// Made once for each size, by whichever thread asks first.
  [[nodiscard]] const OnGrid& on_grid(std::size_t size) const;

 private:
  std::vector<WeightedInterval> collect(const Times& time, std::span<const double> weights);
  void make_classes(OnGrid& made) const;
  void place(std::span<const WeightedInterval> distinct);

  std::vector<std::uint32_t> of_subject_;
  std::vector<WeightedInterval> distinct_;
  Scale scale_;
  std::vector<ScoreInterval> scores_;
  mutable std::mutex mutex_;
  mutable std::map<std::size_t, std::unique_ptr<OnGrid>> grids_;
};

}  // namespace censtau::core
