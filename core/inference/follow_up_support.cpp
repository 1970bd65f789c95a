#include "core/inference/follow_up_support.hpp"

#include <algorithm>
#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {
namespace {

/// Says how follow-up falls short of a window's end, or returns an empty phrase if it does not.
Phrase shortfall(const Times& time, const Frequencies& frequencies, double end, bool downwards,
                 bool is_sum = false) {
  if ((downwards ? time.censoring().left : time.censoring().right) == 0) return {};
  const FollowUpSupport support(time, downwards, frequencies);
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
         (followed == 0 ? Phrase("no subject is followed {} {:.4g}", downwards ? "below" : "past",
                                 sign * support.last())
                        : Phrase("only {} of {} subjects are followed that far", followed,
                                 frequencies.subjects(time.size())));
}

}  // namespace

FollowUpSupport::FollowUpSupport(const Times& time, bool downwards, const Frequencies& frequencies)
    : subjects_(frequencies.subjects(time.size())) {
  exits_.reserve(time.size());
  earliest_.reserve(time.size());
  for (std::size_t i = 0; i < time.size(); ++i) {
    const auto subjects = static_cast<std::uint32_t>(frequencies[i]);
    if (subjects == 0) continue;
    const double near = downwards ? -time.stated_right(i) : time.stated_left(i);
    const double far = downwards ? -time.stated_left(i) : time.stated_right(i);
    exits_.push_back({far < kInfinity ? far : near, far == kInfinity, subjects});
    earliest_.push_back({near, far == kInfinity, subjects});
  }
  for (std::vector<Exit>* exits : {&exits_, &earliest_}) {
    // The sort keeps tied times in their order, so events stay before censorings.
    std::vector<Exit> unsorted = *exits;
    std::partition(unsorted.begin(), unsorted.end(),
                   [](const Exit& exit) { return !exit.censored; });
    const SortedItems sorted = sort_by_key(
        unsorted.size(), [&](std::uint32_t i) { return ordered_key(unsorted[i].time); });
    for (std::size_t k = 0; k < sorted.size(); ++k) (*exits)[k] = unsorted[sorted.item(k)];
  }
}

std::span<const FollowUpSupport::Exit> FollowUpSupport::exits_from(double time) const {
  const double less_rounding = std::isinf(time) ? time : time - 1e-12 * std::abs(time);
  return {std::ranges::lower_bound(exits_, less_rounding, {}, &Exit::time), exits_.end()};
}

std::size_t FollowUpSupport::followed_to(double end) const {
  std::size_t followed = 0;
  for (const Exit& exit : exits_from(end)) followed += exit.subjects;
  return followed;
}

double FollowUpSupport::exit_after(std::size_t earlier) const {
  for (const Exit& exit : exits_) {
    if (earlier < exit.subjects) return exit.time;
    earlier -= exit.subjects;
  }
  return last();
}

// The unseen mass is the Kaplan-Meier survival when only a few subjects remain, times the share of
// those few who are censored before `end`.
double FollowUpSupport::unseen_before(double end) const {
  const std::size_t few = std::min(subjects_, thresholds::kLeastFollowedToWindow);
  const std::size_t followed = followed_to(end);
  if (followed >= few) return 0;
  const double from = exit_after(subjects_ - few);
  const std::size_t remaining = followed_to(from);
  const std::span last_exits = exits_from(from);
  std::size_t lost = 0;
  for (const Exit& exit : last_exits.first(last_exits.size() - exits_from(end).size()))
    lost += exit.censored ? exit.subjects : 0;
  const double surviving = survival_before(earliest_, from);
  const double unseen = surviving * static_cast<double>(lost) / static_cast<double>(remaining);
  // Only part of that mass has its event by `end`. It is taken to do so at the mean hazard since
  // the first quartile of the exits.
  const double start = exit_after(subjects_ / 4);
  if (std::isinf(end) || !(start < from) || surviving == 0) return unseen;
  const double hazard =
      std::log(survival_before(exits_, start) / survival_before(exits_, from)) / (from - start);
  // The result is that part's share of all the events in the window, which may be few.
  const double in_window = unseen * -std::expm1(-hazard * (end - from));
  return in_window > 0 ? in_window / (1 - surviving + in_window) : 0;
}

double FollowUpSupport::survival_before(std::span<const Exit> exits, double time) const {
  double surviving = 1;
  auto at_risk = static_cast<double>(subjects_);
  for (const Exit& exit : exits) {
    if (exit.time >= time) break;
    if (!exit.censored) surviving *= 1 - exit.subjects / at_risk;
    at_risk -= exit.subjects;
  }
  return surviving;
}

double FollowUpSupport::supported_end() const {
  if (std::ranges::none_of(exits_, &Exit::censored)) return kInfinity;
  const std::size_t least = std::clamp<std::size_t>(
      subjects_ / 4, thresholds::kLeastFollowedToWindow, thresholds::kLeastFollowedToSuggest);
  double end = first();
  // This is the reverse Kaplan-Meier estimate of the probability of still being followed.
  double followed = 1;
  std::size_t at_risk = subjects_;
  for (const Exit& exit : exits_) {
    if (at_risk < least || followed < thresholds::kLeastShareFollowed) break;
    end = exit.time;
    if (exit.censored) followed *= 1 - exit.subjects / static_cast<double>(at_risk);
    at_risk -= exit.subjects;
  }
  return end;
}

double FollowUpSupport::time_of_event(std::size_t count) const {
  double time = first();
  std::size_t events = 0;
  for (const Exit& exit : exits_) {
    if (exit.censored) continue;
    time = exit.time;
    events += exit.subjects;
    if (count > 0 && events >= count) break;
  }
  return time;
}

std::size_t FollowUpSupport::events_by(double time) const {
  std::size_t events = 0;
  for (const Exit& exit : exits_) events += !exit.censored && exit.time <= time ? exit.subjects : 0;
  return events;
}

void warn_if_not_reached(Estimate& estimate, const Times& x, const Times& y, const Options& options,
                         const Frequencies& frequencies) {
  const Window window(options);
  if (window.is_whole() || std::isnan(estimate.value)) return;
  const censtau_design design = options[kDesign];
  std::vector<Phrase> causes;
  // A progression before the first scan is still known to be after time 0, so it is no loss of
  // follow-up.
  if (design != CENSTAU_DESIGN_ILLNESS_DEATH)
    causes.push_back(shortfall(x, frequencies, window.x.low, true));
  if (design == CENSTAU_DESIGN_SERIAL) {
    causes.push_back(shortfall(y, frequencies, window.x.high + window.y.high, false, true));
  } else {
    // A terminal event censors the other, which is no loss of follow-up.
    if (design == CENSTAU_DESIGN_PARALLEL)
      causes.push_back(shortfall(x, frequencies, window.x.high, false));
    causes.insert(causes.end(), {shortfall(y, frequencies, window.y.high, false),
                                 shortfall(y, frequencies, window.y.low, true)});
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
