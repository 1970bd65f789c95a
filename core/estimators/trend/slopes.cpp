#include "core/estimators/trend/slopes.hpp"

#include <numeric>

#include "core/estimators/pairs/pair_scores.hpp"
#include "core/support/invariant_sum.hpp"

namespace censtau::core {
namespace {

/// So few subjects' slopes are listed sooner than they are searched.
constexpr std::size_t kFewSubjects = 64;

template <class Fall>
std::optional<double> first_to_reach(const std::vector<Fall>& falls, double score, double level) {
  for (const Fall& fall : falls) {
    if ((score -= fall.weight) <= level) return fall.slope;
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
    centred_.push_back(x_.left()[i] - sorted[sample.size / 2]);
    left_.push_back(y.stated_left(i));
    right_.push_back(y.stated_right(i));
    lowest = std::min(lowest, std::isinf(left_[i]) ? right_[i] : left_[i]);
    highest = std::max(highest, std::isinf(right_[i]) ? left_[i] : right_[i]);
  }
  if (sample.size <= kFewSubjects || sorted.front() == sorted.back()) {
    std::vector<std::uint32_t> all(sorted.front() < sorted.back() ? sample.size : 0);
    std::iota(all.begin(), all.end(), 0);
    listed_ = all_falls(all, {-kInfinity, kInfinity, 0, 0});
    for (const std::uint32_t j : all) {
      for (std::uint32_t i = 0; i < j; ++i) {
        const bool paired = (sample.strata.empty() || sample.strata[i] == sample.strata[j]) &&
                            centred_[i] < centred_[j];
        highest_ +=
            paired && std::isfinite(left_[j] - right_[i]) ? sample.weight(i) * sample.weight(j) : 0;
      }
    }
    return;
  }
  double nearest = kInfinity;
  double before = 0;
  for (std::size_t i = 1, first = 0; i < sample.size; ++i) {
    if (sorted[i] > sorted[i - 1]) nearest = std::min(nearest, sorted[i] - sorted[i - 1]);
    if (sample.strata.empty()) continue;
    for (; sample.strata[first] != sample.strata[i]; ++first) before += sample.weight(first);
    across_strata_ += before * sample.weight(i);
  }
  x_ = by_stratum(x_, sample.strata);
  const double range = highest > lowest ? highest - lowest : 1;
  scale_ = range / (sorted.back() - sorted.front());
  for (const double side : {-2, 2}) probe(side * range / nearest);
}

const Slopes::Probe& Slopes::probe(double slope) {
  constexpr std::size_t kMostHeld = 8;
  Probe& own = probes_[slope];
  if (own.by_subject) return own;
  const std::array times{
      x_, by_stratum(residuals_about(slope, centred_, sample_.times[1]), sample_.strata)};
  const TimePair both{0, 1};
  Buffer<double> scores(sample_.size);
  backend_.pair_sums(
      {times, {&both, 1}, sample_.weights, true, false}, [&](std::size_t, const PairSums& sums) {
        for (std::size_t i = 0; i < scores.size(); ++i)
          scores[i] = sample_.weight(i) * (sums.concordant_with[i] - sums.discordant_with[i]);
      });
  ++sweeps_;
  own = {invariant_sum(scores) / 2 - across_strata_,
         std::make_shared<const Buffer<double>>(std::move(scores))};
  held_.push_back(slope);
  for (; held_.size() > kMostHeld; held_.pop_front()) probes_[held_.front()].by_subject = nullptr;
  return own;
}

Slopes::Bracket Slopes::bracket(double level) const {
  const auto high =
      std::ranges::find_if(probes_, [level](const auto& own) { return own.second.score <= level; });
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
void Slopes::add_falls(std::uint32_t i, std::uint32_t j, const Bracket& within,
                       std::vector<Fall>& falls) const {
  if (!sample_.strata.empty() && sample_.strata[i] != sample_.strata[j]) return;
  const std::span<const double> x = sample_.times[0].left();
  if (x[i] == x[j]) return;
  for (const double rise : {left_[j] - right_[i], right_[j] - left_[i]}) {
    const double slope = rise / (x[j] - x[i]) + 0.0;
    if (slope > within.low && slope <= within.high && std::isfinite(slope))
      falls.push_back({slope, sample_.weight(i) * sample_.weight(j)});
  }
}

std::vector<Slopes::Fall> Slopes::all_falls(std::span<const std::uint32_t> subjects,
                                            const Bracket& within) const {
  std::vector<Fall> falls;
  for (std::size_t b = 0; b < subjects.size(); ++b) {
    for (std::size_t a = 0; a < b; ++a) add_falls(subjects[a], subjects[b], within, falls);
  }
  std::ranges::sort(falls, [](Fall a, Fall b) { return a.slope < b.slope; });
  return falls;
}

/// From some of the subjects, each against all the others; NaN if they show none.
double Slopes::typical_fall(std::span<const std::uint32_t> subjects, const Bracket& within,
                            double share) const {
  constexpr std::size_t kEnough = 512;
  constexpr std::size_t kScanned = 16;
  std::vector<Fall> falls;
  // A thin scan is enough while falls are plenty.
  for (std::size_t stride = 1 + subjects.size() / kEnough; falls.size() < kScanned && stride > 0;
       stride /= 16) {
    for (std::size_t s = 0; s < kScanned; ++s) {
      const std::uint32_t own = subjects[(2 * s + 1) * subjects.size() / (2 * kScanned)];
      for (std::size_t b = s % stride; b < subjects.size(); b += stride)
        add_falls(own, subjects[b], within, falls);
    }
    if (stride > 1 && stride < 16) stride = 16;
  }
  if (falls.empty()) return kUndefined;
  const auto chosen =
      falls.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(falls.size() - 1));
  std::ranges::nth_element(falls, chosen, {}, &Fall::slope);
  return chosen->slope;
}

// Interpolation closes in while the score is nearly straight. Where that stalls, a fall itself is
// tried, from either side, since ties can make one fall most of the score.
double Slopes::first_at_most(double level) {
  if (listed_)
    return highest_ <= level ? -kInfinity
                             : first_to_reach(*listed_, highest_, level).value_or(kInfinity);
  if (probes_.begin()->second.score <= level) return -kInfinity;
  if (probes_.rbegin()->second.score > level) return kInfinity;
  std::array<double, 2> earlier{kInfinity, kInfinity};
  for (;;) {
    const Bracket own = bracket(level);
    const std::vector<std::uint32_t> moved = moved_within(own);
    const double middle = std::midpoint(own.low, own.high);
    if (moved.size() <= 2 * kFewSubjects) {
      const std::vector<Fall> falls = all_falls(moved, own);
      return first_to_reach(falls, own.low_score, level)
          .value_or(falls.empty() ? middle : falls.back().slope);
    }
    const double fallen = own.low_score - own.high_score;
    const double share = (own.low_score - level) / fallen;
    const double reach = 1e-11 * (std::abs(middle) + scale_);
    const bool outermost = own.low == probes_.begin()->first || own.high == probes_.rbegin()->first;
    // Near one end, it aims past the level, so that the far end comes in.
    const double near = std::min(share, 1 - share);
    const double past = near < 0.1 ? 2 * near + 1e-4 : near;
    const double aim = share < 0.5 ? past : 1 - past;
    double next = std::lerp(own.low, own.high, aim);
    if (outermost || fallen > earlier[0] / 2 || own.high - own.low < 4 * reach) {
      const double fall = typical_fall(moved, own, aim);
      if (own.high - own.low < 4 * reach) return std::isnan(fall) ? middle : fall;
      const double margin = 1e-11 * (std::abs(fall) + scale_);
      next = fall + 1.5 * margin < own.high ? fall + margin : fall - margin;
    }
    probe(next > own.low && next < own.high ? next : middle);
    earlier = {earlier[1], fallen};
  }
}

}  // namespace censtau::core
