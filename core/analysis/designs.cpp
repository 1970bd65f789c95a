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
        x, given, [&](std::size_t i) { return given.left()[i] < 0; }, "the gap is negative");
  }
  const Times y = is_gap ? totals(x, given) : given;
  reject_where(
      x, y,
      [&](std::size_t i) {
        if (follow_up && x.is_exact(i)) return y.left()[i] < x.left()[i];
        return y.right()[i] < x.left()[i] ||
               (y.right()[i] == x.left()[i] && !x.closed() && !x.is_exact(i));
      },
      fmt::format("the second time is before the first, '{}'; both must count from entry, unless "
                  "the second is declared to be the gap",
                  x.name()));

  // Without a first event there is no second, so it needs no value of its own.
  Buffer<double> left(y.left().begin(), y.left().end());
  Buffer<double> right(y.right().begin(), y.right().end());
  for (std::size_t i = 0; i < y.size(); ++i) {
    if (x.right()[i] == kInfinity || (!y.is_missing(i) && x.left()[i] < right[i])) {
      left[i] = std::max(left[i], x.left()[i]);
    }
  }
  return {y.name(), std::move(left), std::move(right), y.closed()};
}

}  // namespace

std::pair<Times, Times> prepare_pair(const Times& x, const Times& y,
                                     const censtau_options& options) {
  if (options.design == CENSTAU_DESIGN_SERIAL)
    return {x, second_from_entry(x, y, options.gap != 0)};
  if (right_censored(y)) {
    reject_where(
        x, y, [&](std::size_t i) { return x.left()[i] > y.left()[i]; },
        options.design == CENSTAU_DESIGN_TRUNCATED
            ? fmt::format("the subject leaves before its entry, '{}'", x.name())
            : fmt::format("the terminal time is before '{}', which it censors", x.name()));
  }
  return {x, y};
}

void warn_if_ordered(Estimate& estimate, const Times& x, const Times& y) {
  constexpr std::size_t kUnlikelyByChance = 15;
  if (x.size() < kUnlikelyByChance || !right_censored(x) || !right_censored(y)) return;
  for (const auto& [first, second] : {std::pair(&x, &y), std::pair(&y, &x)}) {
    const std::span<const double> a = first->left();
    const std::span<const double> b = second->left();
    if (!std::equal(a.begin(), a.end(), b.begin(), std::less_equal())) continue;
    // Times on different scales may never meet, which says nothing about their order.
    if (*std::max_element(a.begin(), a.end()) <= *std::min_element(b.begin(), b.end()) ||
        std::equal(a.begin(), a.end(), b.begin())) {
      return;
    }
    bool censored_by_event = false;
    for (std::size_t i = 0; i < a.size(); ++i) {
      censored_by_event = censored_by_event || (!first->is_exact(i) && second->is_exact(i));
    }
    return estimate.warn(
        "times_are_ordered",
        fmt::format(
            "'{}' never exceeds '{}', and that alone makes them go together; the data looks {}",
            first->name(), second->name(),
            censored_by_event    ? "like the design 'semicompeting'"
            : first->all_exact() ? "like the design 'serial' or 'truncated'"
                                 : "like the design 'serial'"));
  }
}

}  // namespace censtau::core
