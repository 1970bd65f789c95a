#include "core/estimators/concordance/risk_sets.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/data/key_sort.hpp"

namespace censtau::core::concordance {
namespace {

/// The kinds of endpoint that a subject has. Those at one time are taken in this order, which is
/// the rule for ties: an interval that may start with an event there does not outlast it.
enum Endpoint : std::uint32_t { kClosedLeftEnd, kEvent, kOpenLeftEnd, kEntry };

/// Renumbers the strata that occur as 0, 1, and so on.
std::vector<std::uint32_t> numbered_strata(std::span<const std::int32_t> strata) {
  std::vector<std::uint32_t> numbers(strata.size());
  if (strata.empty()) return numbers;
  std::vector<std::uint32_t> present_before(std::ranges::max(strata) + 2);
  for (const std::int32_t stratum : strata) present_before[stratum + 1] = 1;
  std::partial_sum(present_before.begin(), present_before.end(), present_before.begin());
  for (std::size_t i = 0; i < strata.size(); ++i) numbers[i] = present_before[strata[i]];
  return numbers;
}

RiskSets::Status status_of(const FollowUp& follow_up, std::size_t i) {
  const Times& time = follow_up.time;
  const bool is_competing = !follow_up.competing.empty() && follow_up.competing[i] != 0;
  if (time.left()[i] < follow_up.window.low && time.stated_left(i) < follow_up.window.low)
    return RiskSets::kLeftOut;
  if (is_competing) return RiskSets::kCompeting;
  if (time.right()[i] == kInfinity) return RiskSets::kCensored;
  return time.right()[i] <= follow_up.window.high ? RiskSets::kCase : RiskSets::kEventAfterHorizon;
}

/// Sorts the subjects' endpoints by time. An item holds its Endpoint in the bits above its subject.
/// An exact event is its subject's only end, so a right-censored time needs n items and not 2n.
SortedItems sort_endpoints(const FollowUp& follow_up, std::span<const RiskSets::Subject> subjects,
                           int subject_bits) {
  const double* left = follow_up.time.left().data();
  const double* right = follow_up.time.right().data();
  const auto time_of = [&](std::uint32_t item) {
    const std::uint32_t i = item & ((1U << subject_bits) - 1);
    if (item >> subject_bits == kEntry) return follow_up.entry[i];
    return item >> subject_bits == kEvent && right[i] < kInfinity ? right[i] : left[i];
  };
  const Endpoint left_end = follow_up.time.closed() ? kClosedLeftEnd : kOpenLeftEnd;
  Buffer<std::uint32_t> items;
  items.reserve(subjects.size());
  double earliest = kInfinity;
  double latest = -kInfinity;
  for (std::uint32_t i = 0; i < subjects.size(); ++i) {
    const auto add = [&](Endpoint endpoint) {
      const double time = time_of(items.emplace_back(endpoint << subject_bits | i));
      earliest = std::min(earliest, time);
      latest = std::max(latest, time);
    };
    if (subjects[i].status == RiskSets::kLeftOut) continue;
    const bool is_exact = left[i] == right[i] || subjects[i].status == RiskSets::kCompeting;
    if (subjects[i].has_event()) add(kEvent);
    if (!is_exact && left[i] > -kInfinity) add(left_end);
    if (!follow_up.entry.empty()) add(kEntry);
  }
  if (items.empty()) earliest = latest = 0;
  return {items.size(),
          (std::size_t{4} << subject_bits) - 1,
          ordered_key(earliest),
          ordered_key(latest),
          [&](std::size_t p) { return items[p]; },
          [&](std::uint32_t item) { return ordered_key(time_of(item)); }};
}

}  // namespace

RiskSets::RiskSets(const FollowUp& follow_up)
    : subjects(follow_up.time.size()), strata(numbered_strata(follow_up.strata)) {
  const std::size_t n = subjects.size();
  const double* left = follow_up.time.left().data();
  const double* right = follow_up.time.right().data();
  const int subject_bits = static_cast<int>(std::bit_width(n));
  const std::uint32_t subject_mask = (1U << subject_bits) - 1;
  for (std::size_t i = 0; i < n; ++i) {
    subjects[i] = {0, 0, 0, status_of(follow_up, i)};
    has_competing = has_competing || subjects[i].status == kCompeting;
  }
  const SortedItems sorted = sort_endpoints(follow_up, subjects, subject_bits);

  // Each stratum counts its own slots, and remembers at which distinct time it opened the last.
  const std::size_t stratum_count = strata.empty() ? 1 : std::ranges::max(strata) + 1;
  std::vector<std::uint32_t> slots_so_far(stratum_count);
  std::vector<std::size_t> last_opened(stratum_count);
  std::size_t distinct_times = 0;
  for (std::size_t p = 0; p < sorted.size(); ++p) {
    __builtin_prefetch(&subjects[sorted.item_ahead(p) & subject_mask], 1);
    distinct_times += sorted.repeats(p) ? 0 : 1;
    const std::uint32_t i = sorted.item(p) & subject_mask;
    const std::uint32_t endpoint = sorted.item(p) >> subject_bits;
    std::uint32_t& count = slots_so_far[stratum_of(i)];
    if (endpoint == kEvent) {
      count += std::exchange(last_opened[stratum_of(i)], distinct_times) != distinct_times ? 1 : 0;
      subjects[i].slot = count - 1;
    } else {
      (endpoint == kEntry ? subjects[i].first : subjects[i].end) = count;
    }
  }
  stratum_starts.assign(1, 0);
  for (const std::uint32_t count : slots_so_far)
    stratum_starts.push_back(stratum_starts.back() + count);
  for (std::size_t i = 0; i < n; ++i) {
    Subject& subject = subjects[i];
    const bool is_exact = left[i] == right[i] || subject.status == kCompeting;
    const std::uint32_t end = is_exact ? subject.slot : subject.end;
    const std::uint32_t start = stratum_starts[stratum_of(i)];
    subject = {subject.has_event() ? start + subject.slot : 0, start + std::min(subject.first, end),
               start + end, subject.status};
  }
}

void RiskSets::inverse_observation_chances(std::span<const double> masses,
                                           std::span<double> inverse) const {
  struct Slot {
    double events;
    /// The change from the slot before in the mass that outlasts the events.
    double change;
  };
  std::vector<Slot> by_slot(slots() + 1);
  std::vector<double> totals(stratum_starts.size() - 1);
  for (std::size_t i = 0; i < subjects.size(); ++i) {
    const Subject& subject = subjects[i];
    if (subject.status == kLeftOut) continue;
    totals[stratum_of(i)] += masses[i];
    by_slot[subject.first].change += masses[i];
    by_slot[subject.end].change -= masses[i];
    if (subject.has_event()) by_slot[subject.slot].events += masses[i];
  }
  double outlasting = 0;
  for (std::size_t stratum = 0; stratum < totals.size(); ++stratum) {
    double surviving = totals[stratum];
    for (std::size_t slot = stratum_starts[stratum]; slot < stratum_starts[stratum + 1]; ++slot) {
      outlasting += by_slot[slot].change;
      const double at_risk = outlasting + by_slot[slot].events;
      inverse[slot] = at_risk > 0 ? surviving / at_risk : 0;
      if (at_risk > 0) surviving *= outlasting / at_risk;
    }
  }
}

double scale_to_whole(std::span<const double> masses) {
  constexpr int kBits = 50;
  double total = 0;
  bool are_whole = true;
  for (const double mass : masses) {
    total += mass;
    are_whole =
        are_whole && mass < 0x1p62 && mass == static_cast<double>(static_cast<std::int64_t>(mass));
  }
  if (are_whole && total < std::ldexp(1, kBits)) return 1;
  return std::ldexp(1, kBits - 1 - std::ilogb(total));
}

std::vector<PairSet> pair_sets(const RiskSets& risk) {
  std::vector<PairSet> sets{{.after_competing = false}};
  if (risk.has_competing) sets.push_back({.after_competing = true});
  return sets;
}

}  // namespace censtau::core::concordance
