#include "core/data/derived_times.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// A value, and how far rounding may have moved it.
struct Rounded {
  double value;
  double error;
};

/// Bounds the error of a sum, difference or mean of a and b by epsilon (|a| + |b|), which covers
/// the rounding of both operands and of the result.
Rounded with_rounding_error(double value, double a, double b) {
  const double error = std::numeric_limits<double>::epsilon() * (std::abs(a) + std::abs(b));
  return {value, std::isfinite(value) ? error : 0};
}

/// Ties the ends that differ by no more than their rounding errors. `ends` holds each subject's
/// left end and then its right end. A sweep from the largest value down gives each the value of the
/// current tie if their error bounds overlap, and otherwise starts a new tie. An exact time is
/// sorted once, and its two ends move together.
Times merge_rounding(const std::string& name, const Buffer<Rounded>& ends, bool closed) {
  const auto repeats_left = [&](std::size_t e) {
    return e % 2 == 1 && ends[e].value == ends[e - 1].value;
  };
  std::array sides{Buffer<double>(ends.size() / 2), Buffer<double>(ends.size() / 2)};
  Buffer<std::uint32_t> finite;
  finite.reserve(ends.size());
  for (std::uint32_t e = 0; e < ends.size(); ++e) {
    sides[e % 2][e / 2] = ends[e].value;
    if (std::isfinite(ends[e].value) && !repeats_left(e)) finite.push_back(e);
  }
  const SortedItems sorted = sort_by_key(
      finite.size(), [&](std::uint32_t f) { return ~ordered_key(ends[finite[f]].value); });
  Buffer<Rounded> descending(finite.size());
  for (std::size_t p = 0; p < sorted.size(); ++p) descending[p] = ends[finite[sorted.item(p)]];

  // The largest of a tie stands for it, so that a sum never falls below its own first term.
  Rounded representative{kInfinity, 0};
  for (std::size_t begin = 0, end = 0; begin < sorted.size(); begin = end) {
    Rounded current = descending[begin];
    while (++end < sorted.size() && sorted.repeats(end)) {
      current.error = std::max(current.error, descending[end].error);
    }
    if (representative.value - current.value > current.error + representative.error)
      representative = current;
    for (std::size_t p = begin; p < end && representative.value != current.value; ++p) {
      const std::uint32_t e = finite[sorted.item(p)];
      sides[e % 2][e / 2] = representative.value;
      if (repeats_left(e | 1)) sides[1][e / 2] = representative.value;
    }
  }
  return {name, std::move(sides[0]), std::move(sides[1]), closed};
}

}  // namespace

Times midpoints(const Sample& sample, const Times& time) {
  Buffer<Rounded> ends;
  ends.reserve(2 * time.size());
  for (std::size_t i = 0; i < time.size(); ++i) {
    const double right = time.stated_right(i);
    if (right == kInfinity || time.is_exact(i)) {
      ends.insert(ends.end(), {{time.stated_left(i), 0}, {right, 0}});
      continue;
    }
    const double left = time.left()[i] == -kInfinity ? 0 : time.stated_left(i);
    if (right < left) {
      reject_row(sample.source_row(i), time.name(),
                 fmt::format("the time is left-censored at {}, and 'midpoint' takes such a time to "
                             "lie between 0 and its right end",
                             right));
    }
    ends.insert(ends.end(), 2, with_rounding_error(left / 2 + right / 2, left, right));
  }
  return merge_rounding(time.name(), ends, time.closed()).with_ends(time.moved_ends());
}

Times gaps(const Times& first, const Times& second) {
  const auto difference = [](double a, double b) { return with_rounding_error(a - b, a, b); };
  Buffer<Rounded> ends(2 * first.size());
  for (std::size_t i = 0; i < first.size(); ++i) {
    // The gap lies in (left2 - right1, right2 - left1].
    ends[2 * i] = difference(second.stated_left(i), first.stated_right(i));
    ends[2 * i + 1] = difference(second.stated_right(i), first.stated_left(i));
    // Intervals that overlap allow any gap from 0 up.
    if (ends[2 * i].value < 0) ends[2 * i] = {-kInfinity, 0};
  }
  return merge_rounding("gap to " + second.name(), ends, first.closed() || second.closed())
      .with_ends(second.moved_ends());
}

Times totals(const Times& first, const Times& gap) {
  Buffer<Rounded> ends(2 * first.size());
  std::vector<std::uint8_t> kinds(first.size());
  for (std::size_t i = 0; i < first.size(); ++i) {
    const double start = first.stated_left(i);
    const auto after = [&](double gap_time) {
      return with_rounding_error(start + gap_time, start, gap_time);
    };
    ends[2 * i] = first.is_exact(i) ? after(gap.stated_left(i)) : Rounded{start, 0};
    ends[2 * i + 1] = first.is_exact(i) ? after(gap.stated_right(i)) : Rounded{kInfinity, 0};
    kinds[i] = (first.is_exact(i) ? gap : first).moved_ends(i);
  }
  return merge_rounding(gap.name(), ends, gap.closed()).with_ends(std::move(kinds));
}

Times opened(const Times& time, bool positive) {
  if (!time.closed()) return time;
  const double half_unit = half_time_unit(time);
  Buffer<double> left(time.size());
  Buffer<double> right(time.size());
  for (std::size_t i = 0; i < time.size(); ++i) {
    left[i] = time.left()[i] - half_unit;
    right[i] = time.right()[i] + half_unit;
    if (positive && time.left()[i] >= 0) left[i] = std::max(0.0, left[i]);
  }
  return {time.name(), std::move(left), std::move(right), false};
}

Contradiction ends_before(const Times& time, double earliest) {
  Contradiction contradiction{time.name(), "the right end is before the earliest time",
                              rows_where(time.size(), [&](std::size_t i) {
                                return time.left()[i] == -kInfinity && time.right()[i] < earliest;
                              })};
  if (!contradiction.rows.empty()) {
    contradiction.first_cause = fmt::format("the right end {} is before the earliest time {}",
                                            time.stated_right(contradiction.rows[0]), earliest);
  }
  return contradiction;
}

Times from_earliest(const Times& time, double earliest) {
  Buffer<double> left(time.size());
  Buffer<double> right(time.size());
  for (std::size_t i = 0; i < time.size(); ++i) {
    left[i] = time.stated_left(i);
    right[i] = time.stated_right(i);
    if (left[i] > -kInfinity || time.is_missing(i)) continue;
    left[i] = earliest;
  }
  return Times(time.name(), std::move(left), std::move(right), time.closed())
      .with_ends(time.moved_ends());
}

}  // namespace censtau::core
