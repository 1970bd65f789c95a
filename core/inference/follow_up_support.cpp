#include "core/inference/follow_up_support.hpp"

#include <algorithm>
#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {
namespace {

/// Says how follow-up falls short of a window's end, or returns an empty phrase if it does not.
Phrase shortfall(const Times& time, double end, bool downwards, bool is_sum = false) {
  if ((downwards ? time.censoring().left : time.censoring().right) == 0) return {};
  const FollowUpSupport support(time, downwards);
  const double sign = downwards ? -1 : 1;
  const double unseen = support.unseen_before(sign * end);
  if (std::isinf(end)) {
    return unseen <= thresholds::kTolerableUnseenMass
               ? Phrase()
               : Phrase("the window has no {} end, and an estimated {:.0f}% of {:time} is {}",
                        downwards ? "lower" : "upper", 100 * unseen, time.name(),
                        downwards ? "before the first visit or below the limits"
                                  : "after follow-up ends");
  }
  if (unseen <= thresholds::kMostUnseenInWindow) return {};
  const std::size_t followed = support.followed_to(sign * end);
  return Phrase("the window needs {:time} to be seen {} to {:g}{}, and ", time.name(),
                downwards ? "down" : "up", end, is_sum ? ", the sum of its upper ends" : "") +
         (followed == 0
              ? Phrase("no subject is followed {} {:.4g}", downwards ? "below" : "past",
                       sign * support.last())
              : Phrase("only {} of {} subjects are followed that far", followed, time.size()));
}

}  // namespace

FollowUpSupport::FollowUpSupport(const Times& time, bool downwards) {
  exits_.reserve(time.size());
  earliest_.reserve(time.size());
  for (std::size_t i = 0; i < time.size(); ++i) {
    const double near = downwards ? -time.stated_right(i) : time.stated_left(i);
    const double far = downwards ? -time.stated_left(i) : time.stated_right(i);
    exits_.push_back({far < kInfinity ? far : near, far == kInfinity});
    earliest_.push_back({near, far == kInfinity});
  }
  for (std::vector<Exit>* exits : {&exits_, &earliest_}) {
    // The sort keeps tied times in their order, so events stay before censorings.
    std::vector<Exit> unsorted = *exits;
    std::ranges::partition(unsorted, std::logical_not(), &Exit::censored);
    const SortedItems sorted = sort_by_key(
        unsorted.size(), [&](std::uint32_t i) { return ordered_key(unsorted[i].time); });
    for (std::size_t k = 0; k < sorted.size(); ++k) (*exits)[k] = unsorted[sorted.item(k)];
  }
}

std::size_t FollowUpSupport::followed_to(double end) const {
  const double less_rounding = std::isinf(end) ? end : end - 1e-12 * std::abs(end);
  return static_cast<std::size_t>(exits_.end() -
                                  std::ranges::lower_bound(exits_, less_rounding, {}, &Exit::time));
}

// The unseen mass is the Kaplan-Meier survival when only a few subjects remain, times the share of
// those few who are censored before `end`.
double FollowUpSupport::unseen_before(double end) const {
  const std::size_t n = exits_.size();
  const std::size_t few = std::min(n, thresholds::kLeastFollowedToWindow);
  const std::size_t followed = followed_to(end);
  if (followed >= few) return 0;
  const double from = exits_[n - few].time;
  const std::size_t remaining = followed_to(from);
  const auto lost = std::ranges::count(
      std::span(exits_).subspan(n - remaining, remaining - followed), true, &Exit::censored);
  const double surviving = survival_before(earliest_, from);
  const double unseen = surviving * static_cast<double>(lost) / static_cast<double>(remaining);
  // Only part of that mass has its event by `end`. It is taken to do so at the mean hazard since
  // the first quartile of the exits.
  const double start = exits_[n / 4].time;
  if (std::isinf(end) || !(start < from) || surviving == 0) return unseen;
  const double hazard =
      std::log(survival_before(exits_, start) / survival_before(exits_, from)) / (from - start);
  // The result is that part's share of all the events in the window, which may be few.
  const double in_window = unseen * -std::expm1(-hazard * (end - from));
  return in_window > 0 ? in_window / (1 - surviving + in_window) : 0;
}

double FollowUpSupport::survival_before(std::span<const Exit> exits, double time) {
  const std::size_t n = exits.size();
  double surviving = 1;
  for (std::size_t i = 0; i < n && exits[i].time < time; ++i)
    surviving *= exits[i].censored ? 1 : 1 - 1 / static_cast<double>(n - i);
  return surviving;
}

double FollowUpSupport::supported_end() const {
  if (std::ranges::none_of(exits_, &Exit::censored)) return kInfinity;
  const std::size_t n = exits_.size();
  const std::size_t least = std::clamp<std::size_t>(n / 4, thresholds::kLeastFollowedToWindow,
                                                    thresholds::kLeastFollowedToSuggest);
  double end = first();
  // This is the reverse Kaplan-Meier estimate of the probability of still being followed.
  double followed = 1;
  for (std::size_t i = 0; i + least <= n && followed >= thresholds::kLeastShareFollowed; ++i) {
    end = exits_[i].time;
    if (exits_[i].censored) followed *= 1 - 1 / static_cast<double>(n - i);
  }
  return end;
}

double FollowUpSupport::time_of_event(std::size_t count) const {
  double time = first();
  for (const Exit& exit : exits_) {
    if (exit.censored) continue;
    time = exit.time;
    if (--count == 0) break;
  }
  return time;
}

std::size_t FollowUpSupport::events_by(double time) const {
  return static_cast<std::size_t>(std::ranges::count_if(
      exits_, [&](Exit exit) { return !exit.censored && exit.time <= time; }));
}

void warn_if_not_reached(Estimate& estimate, const Times& x, const Times& y,
                         const Options& options) {
  const Window window(options);
  if (window.is_whole() || std::isnan(estimate.value)) return;
  const censtau_design design = options[kDesign];
  std::vector<Phrase> causes;
  // A progression before the first scan is still known to be after time 0, so it is no loss of
  // follow-up.
  if (design != CENSTAU_DESIGN_ILLNESS_DEATH) causes.push_back(shortfall(x, window.x.low, true));
  if (design == CENSTAU_DESIGN_SERIAL) {
    causes.push_back(shortfall(y, window.x.high + window.y.high, false, true));
  } else {
    // A terminal event censors the other, which is no loss of follow-up.
    if (design == CENSTAU_DESIGN_PARALLEL) causes.push_back(shortfall(x, window.x.high, false));
    causes.insert(causes.end(),
                  {shortfall(y, window.y.high, false), shortfall(y, window.y.low, true)});
  }
  std::erase(causes, Phrase());
  if (causes.empty()) return;
  const bool modelled =
      estimate.method == CENSTAU_METHOD_SMOOTH || estimate.method == CENSTAU_METHOD_MULTISTATE;
  estimate.estimand += modelled ? ", in part extrapolated" : ", as far as follow-up reaches";
  estimate.warn("window_not_reached", causes.front(),
                modelled ? "the estimate rests on the model's shape there"
                         : "the estimate may describe a narrower window");
}

}  // namespace censtau::core
