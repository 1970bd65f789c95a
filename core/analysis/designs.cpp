#include "core/analysis/designs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/data/derived_times.hpp"
#include "core/data/follow_up.hpp"
#include "core/estimators/truncation/window_pairs.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// Returns y made missing in the rows that have both times and for which `is_invalid` holds.
template <class IsInvalid>
Times without_contradictions(Cohort& cohort, const Times& x, const Times& y, IsInvalid is_invalid,
                             std::string cause) {
  return cohort.without_invalid(
      y, {y.name(), std::move(cause), rows_where(x.size(), [&](std::size_t i) {
            return !x.is_missing(i) && !y.is_missing(i) && is_invalid(i);
          })});
}

/// Returns the serial design's second time as a total time from entry, checked against the first.
Times second_from_entry(Cohort& cohort, const Times& x, Times second, bool is_gap) {
  const bool follow_up = right_censored(x) && right_censored(second);
  if (is_gap && !follow_up) {
    throw Failure(CENSTAU_INVALID_DATA,
                  "a gap can be given only for exact or right-censored times; otherwise count the "
                  "second time from entry");
  }
  second = without_contradictions(
      cohort, x, second,
      [&](std::size_t i) { return x.right()[i] == kInfinity && second.right()[i] < kInfinity; },
      fmt::format("there is a second event but no first event in '{}'", x.name()));
  if (is_gap) {
    second = without_contradictions(
        cohort, x, second, [&](std::size_t i) { return second.stated_left(i) < 0; },
        "the gap is negative");
  }
  Times y = is_gap ? totals(x, second) : second;
  y = without_contradictions(
      cohort, x, y,
      [&](std::size_t i) {
        if (follow_up && x.is_exact(i)) return y.stated_left(i) < x.left()[i];
        return y.right()[i] < x.left()[i] ||
               (y.right()[i] == x.left()[i] && !x.closed() && !x.is_exact(i));
      },
      fmt::format("the second time is before the first, '{}'; both must count from entry, unless "
                  "the second is declared to be the gap",
                  x.name()));

  // The second event follows the first, so a censored second time takes the first's left end if
  // that is later. A subject with no first event therefore needs no value for the second.
  Buffer<double> left(y.size());
  Buffer<double> right(y.size());
  std::vector<std::uint8_t> ends(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) {
    right[i] = y.stated_right(i);
    const bool from_first =
        x.left()[i] > y.left()[i] &&
        (x.right()[i] == kInfinity || (!y.is_missing(i) && x.left()[i] < right[i])) &&
        !y.is_exact(i) && !(y.is_missing(i) && cohort.exclusions.is_invalid(i, y.name()));
    const Times& source = from_first ? x : y;
    left[i] = source.stated_left(i);
    ends[i] =
        (source.moved_ends(i) & CENSTAU_LEFT_CLOSED) | (y.moved_ends(i) & CENSTAU_RIGHT_STRICT);
  }
  return Times(y.name(), std::move(left), std::move(right), y.closed()).with_ends(std::move(ends));
}

/// Returns y without the rows that lie outside their truncation limits, and so could not have been
/// sampled.
Times within_windows(Cohort& cohort, const Times& x, Times y, bool x_is_covariate) {
  const WindowEnd lower = x_is_covariate ? cohort.lower : WindowEnd{x.name(), x.left()};
  const WindowEnd upper = cohort.upper;
  if (!lower.values.empty()) {
    // An event in an interval may have come after entry, so only its right end must not precede
    // entry.
    const auto too_early = [&](std::size_t i) {
      return lower.values[i] > (y.right()[i] == kInfinity ? y.stated_left(i) : y.right()[i]);
    };
    const RowExclusions::Policy& policy = cohort.exclusions.policy;
    y = without_contradictions(
        cohort, x, y, too_early,
        upper.values.empty() || x_is_covariate
            ? fmt::format("the subject leaves before its entry, '{}'", lower.name)
            : fmt::format("the time is below '{}', which is taken for its window's lower end; "
                          "if that is a covariate, give {} or {}",
                          lower.name, policy.spell("lower"), policy.spell("x_is_covariate")));
  }
  if (upper.values.empty()) return y;
  return without_contradictions(
      cohort, x, y, [&](std::size_t i) { return y.left()[i] > upper.values[i]; },
      fmt::format("the time is above its window's upper end, '{}'", upper.name));
}

}  // namespace

Times first_of_pair(const Times& x, const Times& y, const Options& options) {
  if (options[kDesign] != CENSTAU_DESIGN_ILLNESS_DEATH) return x;
  Buffer<double> left(x.size());
  Buffer<double> right(x.size());
  std::vector<std::uint8_t> ends = x.moved_ends();
  for (std::size_t i = 0; i < x.size(); ++i) {
    const bool dies_first =
        x.right()[i] == kInfinity && y.is_exact(i) && x.stated_left(i) == y.left()[i];
    left[i] = x.stated_left(i);
    right[i] = dies_first ? left[i] : x.stated_right(i);
    if (dies_first && !ends.empty()) ends[i] = 0;
  }
  const Times ended(x.name(), std::move(left), std::move(right), x.closed());
  return ends.empty() ? ended : ended.with_ends(std::move(ends));
}

Times second_of_pair(Cohort& cohort, const Times& x, const Times& y, const Options& options) {
  if (options[kDesign] == CENSTAU_DESIGN_SERIAL)
    return second_from_entry(cohort, x, y, options[kGapGiven]);
  if (options[kDesign] == CENSTAU_DESIGN_ILLNESS_DEATH) {
    const Times non_negative = without_contradictions(
        cohort, x, y, [&](std::size_t i) { return x.right()[i] < 0 || y.right()[i] < 0; },
        "a survival time is negative");
    return without_contradictions(
        cohort, x, non_negative,
        [&](std::size_t i) {
          return !non_negative.is_missing(i) && x.stated_left(i) > non_negative.right()[i];
        },
        fmt::format("the subject dies before its progression-free survival, '{}', ends", x.name()));
  }
  if (options[kDesign] == CENSTAU_DESIGN_TRUNCATED)
    return within_windows(cohort, x, y, options[kXIsCovariate]);
  if (!right_censored(y)) return y;
  return without_contradictions(
      cohort, x, y, [&](std::size_t i) { return x.left()[i] > y.stated_left(i); },
      fmt::format("the terminal time is before '{}', which it censors", x.name()));
}

}  // namespace censtau::core
