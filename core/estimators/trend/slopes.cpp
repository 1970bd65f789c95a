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

std::vector<double> taken(std::span<const double> values, std::span<const std::uint32_t> subjects) {
  std::vector<double> some(subjects.size());
  for (std::size_t place = 0; place < subjects.size(); ++place)
    some[place] = values[subjects[place]];
  return some;
}

double usual_pair_weight(const Sample& sample) {
  if (sample.weights.empty()) return 1;
  const double mean = invariant_sum(sample.weights) / static_cast<double>(sample.size);
  return mean * mean;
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

Slopes::Slopes(const Sample& sample, Backend& backend, Pace& pace)
    : sample_(sample), backend_(backend), pace_(pace), x_(sample.times[0]) {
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
  pair_weight_ = usual_pair_weight(sample);
  steepest_ = 2 * range / least_gap;
  probe(-steepest_);
  probe(steepest_);
}

Slopes::Slopes(const Slopes& whole, std::span<const std::uint32_t> subjects)
    : sample_(whole.sample_.subset(subjects)),
      backend_(whole.backend_),
      pace_(whole.pace_),
      steps_of_sweep_(whole.steps_of_sweep_ * static_cast<double>(subjects.size()) /
                      static_cast<double>(whole.sample_.size)),
      x_(whole.x_.subset(subjects)),
      centred_x_(taken(whole.centred_x_, subjects)),
      left_(taken(whole.left_, subjects)),
      right_(taken(whole.right_, subjects)),
      scale_(whole.scale_),
      pair_weight_(usual_pair_weight(sample_)),
      steepest_(whole.steepest_) {}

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
  pace_.step(steps_of_sweep_);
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

Slopes::Secant Slopes::secant_to(double target) const {
  struct Point {
    double slope;
    double excess;  // The score less the target.
  };
  std::vector<Point> points;
  for (const auto& [slope, known] : probes_) {
    if (std::abs(slope) < steepest_) points.push_back({slope, known.score - target});
  }
  if (points.empty()) return {kUndefined, kInfinity};
  std::ranges::stable_sort(points, {}, [](Point point) { return std::abs(point.excess); });
  const Point nearest = points[0];
  const double miss = std::abs(nearest.excess);
  const auto other =
      std::ranges::find_if(points, [&](Point point) { return point.excess != nearest.excess; });
  if (other == points.end()) return {kUndefined, miss};
  // A breakpoint moves two subjects. So once the miss is a small share of the subjects, a probe as
  // far beyond the target closes a bracket in which few move. Over a few breakpoints the score is
  // too rough to aim by, so it goes at least 16 of them beyond.
  const double least_aim = 16 * pair_weight_;
  const bool closes =
      miss < std::max(pair_weight_ * static_cast<double>(sample_.size) / 32, least_aim);
  const double aim = closes ? std::max(miss, least_aim) * (nearest.excess > 0 ? -1 : 1) : 0;
  return {std::lerp(nearest.slope, other->slope,
                    (aim - nearest.excess) / (other->excess - nearest.excess)),
          miss};
}

// Every other pair keeps its score throughout the bracket, so there these subjects' own score
// differs from the whole by a constant.
double Slopes::first_among(std::span<const std::uint32_t> subjects, const Bracket& within,
                           double target) const {
  Slopes slopes(*this, subjects);
  const double of_others = within.low_score - slopes.probe(within.low).score;
  slopes.probe(within.high);
  // Rounding can put the target just outside the part's own range of scores.
  return std::clamp(slopes.first_at_most(target - of_others), within.low, within.high);
}

// Secants narrow the bracket while the score is nearly straight. If two probes halve neither the
// score's drop across it nor the miss, the next is just beside a sampled breakpoint, since ties can
// put most of the drop at one slope.
double Slopes::first_at_most(double target) {
  if (listed_)
    return highest_score_ <= target
               ? -kInfinity
               : first_to_reach(*listed_, highest_score_, target).value_or(kInfinity);
  if (probes_.begin()->second.score <= target) return -kInfinity;
  if (probes_.rbegin()->second.score > target) return kInfinity;
  std::array<double, 2> earlier_drops{kInfinity, kInfinity};
  std::array<double, 2> earlier_misses{kInfinity, kInfinity};
  for (;;) {
    const Bracket current = bracket(target);
    const std::vector<std::uint32_t> moved = moved_within(current);
    const double middle = std::midpoint(current.low, current.high);
    if (moved.size() <= 2 * kFewSubjects) {
      const std::vector<Breakpoint> breakpoints = all_breakpoints(moved, current);
      return first_to_reach(breakpoints, current.low_score, target)
          .value_or(breakpoints.empty() ? middle : breakpoints.back().slope);
    }
    // The part needs two sweeps of its own to start, which a quarter of the subjects soon repay.
    if (4 * moved.size() <= sample_.size) return first_among(moved, current, target);
    const double drop = current.low_score - current.high_score;
    const double share = (current.low_score - target) / drop;
    const double resolution = 1e-11 * (std::abs(middle) + scale_);
    const bool outermost = current.low == -steepest_ || current.high == steepest_;
    const Secant secant = secant_to(target);
    const bool has_secant = secant.slope > current.low && secant.slope < current.high;
    const bool stalled = drop > earlier_drops[0] / 2 && secant.miss >= earlier_misses[0] / 2;
    // Without a secant, a probe for a target near one end aims past it, so that the far end moves
    // in.
    const double near = std::min(share, 1 - share);
    const double past = near < 0.1 ? 2 * near + 1e-4 : near;
    const double aim = share < 0.5 ? past : 1 - past;
    double next = has_secant ? secant.slope : std::lerp(current.low, current.high, aim);
    if ((outermost && !has_secant) || stalled || current.high - current.low < 4 * resolution) {
      const double breakpoint = sampled_breakpoint(moved, current, aim);
      if (current.high - current.low < 4 * resolution)
        return std::isnan(breakpoint) ? middle : breakpoint;
      const double margin = 1e-11 * (std::abs(breakpoint) + scale_);
      next = breakpoint + 1.5 * margin < current.high ? breakpoint + margin : breakpoint - margin;
    }
    probe(next > current.low && next < current.high ? next : middle);
    earlier_drops = {earlier_drops[1], drop};
    earlier_misses = {earlier_misses[1], secant.miss};
  }
}

}  // namespace censtau::core
