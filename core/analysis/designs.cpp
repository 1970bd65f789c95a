#include "core/analysis/designs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/data/derived_times.hpp"
#include "core/support/failure.hpp"
#include "core/weighting/follow_up.hpp"

namespace censtau::core {
namespace {

/// Rejects the rows, among those with both times, for which `wrong` holds.
template <class Wrong>
void reject_where(const Times& x, const Times& y, Wrong wrong, const std::string& cause) {
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!x.is_missing(i) && !y.is_missing(i) && wrong(i)) rows.push_back(i);
  }
  if (!rows.empty()) reject_rows(rows, y.name(), cause);
}

Times second_from_entry(const Times& x, const Times& given, bool is_gap) {
  const bool follow_up = right_censored(x) && right_censored(given);
  if (is_gap && !follow_up) {
    throw Failure(CENSTAU_INVALID_DATA,
                  "a gap can be given only for exact or right-censored times; otherwise count the "
                  "second time from entry");
  }
  reject_where(
      x, given,
      [&](std::size_t i) { return x.right()[i] == kInfinity && given.right()[i] < kInfinity; },
      fmt::format("there is a second event but no first event in '{}'", x.name()));
  if (is_gap) {
    reject_where(
        x, given, [&](std::size_t i) { return given.stated_left(i) < 0; }, "the gap is negative");
  }
  const Times y = is_gap ? totals(x, given) : given;
  reject_where(
      x, y,
      [&](std::size_t i) {
        if (follow_up && x.is_exact(i)) return y.stated_left(i) < x.left()[i];
        return y.right()[i] < x.left()[i] ||
               (y.right()[i] == x.left()[i] && !x.closed() && !x.is_exact(i));
      },
      fmt::format("the second time is before the first, '{}'; both must count from entry, unless "
                  "the second is declared to be the gap",
                  x.name()));

  // Without a first event there is no second, so it needs no value of its own.
  Buffer<double> left(y.size());
  Buffer<double> right(y.size());
  std::vector<std::uint8_t> ends(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) {
    right[i] = y.stated_right(i);
    const bool from_first =
        x.left()[i] > y.left()[i] &&
        (x.right()[i] == kInfinity || (!y.is_missing(i) && x.left()[i] < right[i])) &&
        !y.is_exact(i);
    const Times& source = from_first ? x : y;
    left[i] = source.stated_left(i);
    ends[i] =
        (source.moved_ends(i) & CENSTAU_LEFT_CLOSED) | (y.moved_ends(i) & CENSTAU_RIGHT_STRICT);
  }
  return Times(y.name(), std::move(left), std::move(right), y.closed()).with_ends(std::move(ends));
}

}  // namespace

std::pair<Times, Times> prepare_pair(const Times& x, const Times& y, const Options& options) {
  if (options[kDesign] == CENSTAU_DESIGN_SERIAL)
    return {x, second_from_entry(x, y, options[kGapGiven])};
  if (right_censored(y)) {
    reject_where(
        x, y, [&](std::size_t i) { return x.left()[i] > y.stated_left(i); },
        options[kDesign] == CENSTAU_DESIGN_TRUNCATED
            ? fmt::format("the subject leaves before its entry, '{}'", x.name())
            : fmt::format("the terminal time is before '{}', which it censors", x.name()));
  }
  return {x, y};
}

}  // namespace censtau::core
