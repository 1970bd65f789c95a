#include "core/estimators/trend/slopes.hpp"

#include <numeric>

#include "core/estimators/pairs/pair_scores.hpp"
#include "core/support/invariant_sum.hpp"

namespace censtau::core {
namespace {

/// Up to this many subjects, listing every breakpoint is quicker than searching.
constexpr std::size_t kFewSubjects = 64;

template <class Breakpoint>
std::optional<double> first_to_reach(const std::vector<Breakpoint>& breakpoints, double score,
                                     double target) {
  for (const Breakpoint& breakpoint : breakpoints) {
    if ((score -= breakpoint.weight) <= target) return breakpoint.slope;
  }
  return std::nullopt;
}

}  // namespace

Times residuals_about(double slope, std::span<const double> x, const Times& y) {
  Buffer<double> left(y.size());
  Buffer<double> right(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) {
    left[i] = y.stated_left(i) - slope * x[i];
    right[i] = y.stated_right(i) - slope * x[i];
  }
  return Times(y.name(), std::move(left), std::move(right), y.closed()).with_ends(y.moved_ends());
}

Slopes::Slopes(const Sample& sample, Backend& backend)
    : sample_(sample), backend_(backend), x_(sample.times[0]) {
  const Times& y = sample.times[1];
  std::vector<double> sorted(x_.left().begin(), x_.left().end());
  std::ranges::sort(sorted);
  double lowest = kInfinity;
  double highest = -kInfinity;
  for (std::size_t i = 0; i < sample.size; ++i) {
    centred_x_.push_back(x_.left()[i] - sorted[sample.size / 2]);
    left_.push_back(y.stated_left(i));
    right_.push_back(y.stated_right(i));
    lowest = std::min(lowest, std::isinf(left_[i]) ? right_[i] : left_[i]);
    highest = std::max(highest, std::isinf(right_[i]) ? left_[i] : right_[i]);
  }
  if (sample.size <= kFewSubjects || sorted.front() == sorted.back()) {
    std::vector<std::uint32_t> all(sorted.front() < sorted.back() ? sample.size : 0);
    std::iota(all.begin(), all.end(), 0);
    listed_ = all_breakpoints(all, {-kInfinity, kInfinity, 0, 0});
    for (const std::uint32_t j : all) {
      for (std::uint32_t i = 0; i < j; ++i) {
        const bool paired = (sample.strata.empty() || sample.strata[i] == sample.strata[j]) &&
                            centred_x_[i] < centred_x_[j];
        highest_score_ +=
            paired && std::isfinite(left_[j] - right_[i]) ? sample.weight(i) * sample.weight(j) : 0;
      }
    }
    return;
  }
  double least_gap = kInfinity;
  double before = 0;
  for (std::size_t i = 1, first = 0; i < sample.size; ++i) {
    if (sorted[i] > sorted[i - 1]) least_gap = std::min(least_gap, sorted[i] - sorted[i - 1]);
    if (sample.strata.empty()) continue;
    for (; sample.strata[first] != sample.strata[i]; ++first) before += sample.weight(first);
    across_strata_ += before * sample.weight(i);
  }
  x_ = by_stratum(x_, sample.strata);
  const double range = highest > lowest ? highest - lowest : 1;
  scale_ = range / (sorted.back() - sorted.front());
  // No finite breakpoint is steeper than the range of y over the least gap in x, so these two
  // probes bracket them all.
  for (const double side : {-2, 2}) probe(side * range / least_gap);
}

const Slopes::Probe& Slopes::probe(double slope) {
  constexpr std::size_t kMostHeld = 8;
  Probe& cached = probes_[slope];
  if (cached.by_subject) return cached;
  const std::array times{
      x_, by_stratum(residuals_about(slope, centred_x_, sample_.times[1]), sample_.strata)};
  const TimePair both{0, 1};
  Buffer<double> scores(sample_.size);
  backend_.pair_sums(
      {times, {&both, 1}, sample_.weights, true, false}, [&](std::size_t, const PairSums& sums) {
        for (std::size_t i = 0; i < scores.size(); ++i)
          scores[i] = sample_.weight(i) * (sums.concordant_with[i] - sums.discordant_with[i]);
      });
  ++sweeps_;
  cached = {invariant_sum(scores) / 2 - across_strata_,
            std::make_shared<const Buffer<double>>(std::move(scores))};
  held_.push_back(slope);
  for (; held_.size() > kMostHeld; held_.pop_front()) probes_[held_.front()].by_subject = nullptr;
  return cached;
}

Slopes::Bracket Slopes::bracket(double target) const {
  const auto high = std::ranges::find_if(
      probes_, [target](const auto& entry) { return entry.second.score <= target; });
  return {std::prev(high)->first, high->first, std::prev(high)->second.score, high->second.score};
}

std::vector<std::uint32_t> Slopes::moved_within(const Bracket& bracket) {
  const auto low = probe(bracket.low).by_subject;
  const auto high = probe(bracket.high).by_subject;
  std::vector<std::uint32_t> moved;
  for (std::uint32_t i = 0; i < sample_.size; ++i) {
    if ((*low)[i] != (*high)[i]) moved.push_back(i);
  }
  return moved;
}

// A pair stops being concordant at one slope, and becomes discordant at the same or a later one.
void Slopes::add_breakpoints(std::uint32_t i, std::uint32_t j, const Bracket& within,
                             std::vector<Breakpoint>& breakpoints) const {
  if (!sample_.strata.empty() && sample_.strata[i] != sample_.strata[j]) return;
  const std::span<const double> x = sample_.times[0].left();
  if (x[i] == x[j]) return;
  for (const double rise : {left_[j] - right_[i], right_[j] - left_[i]}) {
    const double slope = rise / (x[j] - x[i]) + 0.0;
    if (slope > within.low && slope <= within.high && std::isfinite(slope))
      breakpoints.push_back({slope, sample_.weight(i) * sample_.weight(j)});
  }
}

std::vector<Slopes::Breakpoint> Slopes::all_breakpoints(std::span<const std::uint32_t> subjects,
                                                        const Bracket& within) const {
  std::vector<Breakpoint> breakpoints;
  for (std::size_t b = 0; b < subjects.size(); ++b) {
    for (std::size_t a = 0; a < b; ++a)
      add_breakpoints(subjects[a], subjects[b], within, breakpoints);
  }
  std::ranges::sort(breakpoints, [](Breakpoint a, Breakpoint b) { return a.slope < b.slope; });
  return breakpoints;
}

/// The `share` quantile of a sample of the breakpoints in the bracket, from a few subjects' pairs
/// with the others; NaN if they have none.
double Slopes::sampled_breakpoint(std::span<const std::uint32_t> subjects, const Bracket& within,
                                  double share) const {
  constexpr std::size_t kEnough = 512;
  constexpr std::size_t kScanned = 16;
  std::vector<Breakpoint> breakpoints;
  // A thin scan is enough while breakpoints are plentiful.
  for (std::size_t stride = 1 + subjects.size() / kEnough;
       breakpoints.size() < kScanned && stride > 0; stride /= 16) {
    for (std::size_t s = 0; s < kScanned; ++s) {
      const std::uint32_t subject = subjects[(2 * s + 1) * subjects.size() / (2 * kScanned)];
      for (std::size_t b = s % stride; b < subjects.size(); b += stride)
        add_breakpoints(subject, subjects[b], within, breakpoints);
    }
    if (stride > 1 && stride < 16) stride = 16;
  }
  if (breakpoints.empty()) return kUndefined;
  const auto chosen =
      breakpoints.begin() +
      static_cast<std::ptrdiff_t>(share * static_cast<double>(breakpoints.size() - 1));
  std::ranges::nth_element(breakpoints, chosen, {}, &Breakpoint::slope);
  return chosen->slope;
}

// Linear interpolation narrows the bracket while the score is nearly straight. If two probes fail
// to halve the score's drop across it, the next is just beside a sampled breakpoint, since ties can
// put most of the drop at one slope.
double Slopes::first_at_most(double target) {
  if (listed_)
    return highest_score_ <= target
               ? -kInfinity
               : first_to_reach(*listed_, highest_score_, target).value_or(kInfinity);
  if (probes_.begin()->second.score <= target) return -kInfinity;
  if (probes_.rbegin()->second.score > target) return kInfinity;
  std::array<double, 2> earlier_drops{kInfinity, kInfinity};
  for (;;) {
    const Bracket current = bracket(target);
    const std::vector<std::uint32_t> moved = moved_within(current);
    const double middle = std::midpoint(current.low, current.high);
    if (moved.size() <= 2 * kFewSubjects) {
      const std::vector<Breakpoint> breakpoints = all_breakpoints(moved, current);
      return first_to_reach(breakpoints, current.low_score, target)
          .value_or(breakpoints.empty() ? middle : breakpoints.back().slope);
    }
    const double drop = current.low_score - current.high_score;
    const double share = (current.low_score - target) / drop;
    const double resolution = 1e-11 * (std::abs(middle) + scale_);
    const bool outermost =
        current.low == probes_.begin()->first || current.high == probes_.rbegin()->first;
    // If the target is near one end, the probe aims past it, so that the far end moves in.
    const double near = std::min(share, 1 - share);
    const double past = near < 0.1 ? 2 * near + 1e-4 : near;
    const double aim = share < 0.5 ? past : 1 - past;
    double next = std::lerp(current.low, current.high, aim);
    if (outermost || drop > earlier_drops[0] / 2 || current.high - current.low < 4 * resolution) {
      const double breakpoint = sampled_breakpoint(moved, current, aim);
      if (current.high - current.low < 4 * resolution)
        return std::isnan(breakpoint) ? middle : breakpoint;
      const double margin = 1e-11 * (std::abs(breakpoint) + scale_);
      next = breakpoint + 1.5 * margin < current.high ? breakpoint + margin : breakpoint - margin;
    }
    probe(next > current.low && next < current.high ? next : middle);
    earlier_drops = {earlier_drops[1], drop};
  }
}

}  // namespace censtau::core
