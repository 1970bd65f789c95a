#include "cpu/sorted_time.hpp"

#include <algorithm>

#include "core/data/ranks.hpp"

namespace censtau::cpu {

SortedTime::SortedTime(const core::Times& times, bool by_subject) : by_left_(times.size()) {
  if (times.all_exact()) {
    sort_exact(times, by_subject);
  } else {
    sort_censored(times);
    if (by_subject) place_censored();
  }
}

// Ends the group of subjects added to tied_ since the last group. A group of one is dropped.
void SortedTime::end_tie() {
  const std::size_t begin = tie_ends_.empty() ? 0 : tie_ends_.back();
  if (tied_.size() - begin > 1) {
    tie_ends_.push_back(static_cast<std::uint32_t>(tied_.size()));
  } else {
    tied_.resize(begin);
  }
}

void SortedTime::sort_exact(const core::Times& times, bool by_subject) {
  const std::size_t n = size();
  const core::SortedItems sorted = core::sort_exact(times);
  for (std::size_t p = 0; p < n; ++p) by_left_[p] = sorted.item(p);
  if (!sorted.any_repeats()) {
    ranks_.resize(by_subject ? n : 0);
    for (std::uint32_t p = 0; p < ranks_.size(); ++p) {
      __builtin_prefetch(&ranks_[sorted.item_ahead(p)], 1);
      ranks_[by_left_[p]] = p;
    }
    return;
  }
  places_.resize(by_subject ? n : 0);
  earlier_.resize(n);
  not_later_.resize(n);
  for (std::uint32_t begin = 0, end = 0; begin < n; begin = end) {
    while (++end < n && sorted.repeats(end)) {
    }
    for (std::uint32_t p = begin; p < end; ++p) {
      earlier_[p] = begin;
      not_later_[p] = end;
      if (!by_subject) continue;
      __builtin_prefetch(&places_[sorted.item_ahead(p)], 1);
      places_[by_left_[p]] = {p, p, begin, end};
    }
    if (end - begin == 1) continue;
    tied_.insert(tied_.end(), by_left_.data() + begin, by_left_.data() + end);
    end_tie();
  }
}

void SortedTime::sort_censored(const core::Times& times) {
  const std::size_t n = size();
  // Each list has a spare entry, so that the loop can write to both sides without a branch.
  for (auto* list : {&by_left_, &by_right_, &earlier_, &not_later_}) list->resize(n + 1);
  {
    const core::SortedEnds ends(times);
    std::uint32_t lefts = 0;
    std::uint32_t rights = 0;
    for (std::size_t p = 0; p < ends.size(); ++p) {
      // The right ends passed before a left end belong to the subjects before it. The left ends
      // passed before a right end belong to the subjects that are not after it.
      by_left_[lefts] = by_right_[rights] = ends.subject(p);
      earlier_[lefts] = rights;
      not_later_[rights] = lefts;
      rights += ends.is_right(p) ? 1 : 0;
      lefts += ends.is_right(p) ? 0 : 1;
    }
    // An exact time's right end repeats the value of its left end, so only those are looked up.
    for (std::size_t p = 0; p < ends.size() && times.censoring().exact > 1; ++p) {
      if (!ends.repeats(p)) {
        end_tie();
      } else if (ends.is_right(p) && times.is_exact(ends.subject(p))) {
        tied_.push_back(ends.subject(p));
      }
    }
    end_tie();
  }
  for (auto* list : {&by_left_, &by_right_, &earlier_, &not_later_}) list->resize(n);
}

void SortedTime::place_censored() {
  const std::size_t n = size();
  places_.resize(n);
  for (std::uint32_t p = 0; p < n; ++p) {
    const std::size_t ahead = std::min(p + core::kFetchAhead, n - 1);
    __builtin_prefetch(&places_[by_left_[ahead]], 1);
    __builtin_prefetch(&places_[by_right_[ahead]], 1);
    places_[by_left_[p]].left_rank = p;
    places_[by_left_[p]].earlier = earlier_[p];
    places_[by_right_[p]].right_rank = p;
    places_[by_right_[p]].not_later = not_later_[p];
  }
}

}  // namespace censtau::cpu
