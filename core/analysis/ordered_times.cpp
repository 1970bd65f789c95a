#include "core/analysis/ordered_times.hpp"

#include <algorithm>
#include <vector>

#include "core/data/follow_up.hpp"
#include "core/data/key_sort.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {
namespace {

/// Counts the subjects by how their first time stands to a right-censored second. It stops once
/// more than `most_reversed` have the first after the second.
struct Ordering {
  Ordering(const Times& first, const Times& second, const Frequencies& frequencies,
           std::size_t most_reversed) {
    for (std::size_t i = 0; i < first.size() && reversed <= most_reversed; ++i) {
      const double end = second.left()[i];
      const bool open = first.right()[i] == kInfinity;
      // In most data half of the rows are reversed, so a branch on that could not be predicted.
      const std::size_t in_order = first.left()[i] <= end ? frequencies[i] : 0;
      reversed += frequencies[i] - in_order;
      if (second.is_exact(i)) {
        ends_together += first.right()[i] == end ? in_order : 0;
        cut_by_second += open ? in_order : 0;
      } else {
        cut_before_second += open && first.left()[i] < end ? frequencies[i] : 0;
      }
    }
  }

  std::size_t reversed = 0;
  /// The second event is also the first, as a death without progression is.
  std::size_t ends_together = 0;
  /// The second event is seen, and the first is censored.
  std::size_t cut_by_second = 0;
  /// Both are censored, and the second is followed for longer.
  std::size_t cut_before_second = 0;
};

/// The expected number of subjects whose first time exceeds their second, were the times paired at
/// random.
double reversed_by_chance(const Times& first, const Times& second, const Frequencies& frequencies) {
  // The first times are the lower items, and so come before the second times that equal them.
  const std::size_t rows = first.size();
  const SortedItems sorted = sort_by_key(2 * rows, [&](std::uint32_t item) {
    return ordered_key(item < rows ? first.left()[item] : second.left()[item - rows]);
  });
  double seconds_before = 0;
  double reversed = 0;
  for (std::size_t p = 0; p < sorted.size(); ++p) {
    const std::uint32_t item = sorted.item(p);
    if (item < rows) {
      reversed += frequencies.as_weight(item) * seconds_before;
    } else {
      seconds_before += frequencies.as_weight(item - rows);
    }
  }
  return reversed / seconds_before;
}

/// Warns, and returns true, if `first` precedes `second` in nearly every row.
bool warn_if_precedes(Findings& findings, const Times& first, const Times& second,
                      const Frequencies& frequencies, std::size_t all_rows) {
  const std::size_t n = frequencies.subjects(first.size());
  const std::size_t few = n / 50;
  const std::size_t most_reversed = 1 + n / 10;
  if (n < thresholds::kLeastToShowAnOrder || !right_censored(second)) return false;
  const Ordering ordering(first, second, frequencies, most_reversed);
  const bool shares_events = ordering.ends_together > std::max(few + 1, ordering.reversed) &&
                             2 * ordering.ends_together > ordering.cut_by_second;
  // One time is often merely earlier than another. So without shared events only about 2% of the
  // rows may be reversed, where with them 10% may.
  if (ordering.reversed > (shares_events ? most_reversed : few + 1) ||
      !(shares_events || right_censored(first)))
    return false;
  // Times on different scales may never overlap, so random pairing must reverse over four times as
  // many.
  if (std::ranges::equal(first.left(), second.left()) ||
      reversed_by_chance(first, second, frequencies) <=
          4 * static_cast<double>(ordering.reversed)) {
    return false;
  }
  const char* remedy = "the data looks like that of {--design=serial}";
  if (shares_events || (ordering.cut_by_second <= few && ordering.cut_before_second > few)) {
    remedy =
        "the data looks like progression-free and overall survival, whose usual tau includes that "
        "built-in part, and {--design=illness-death} is made for them";
  } else if (ordering.cut_by_second > few) {
    remedy = "the data looks like that of {--design=semicompeting}";
  } else if (frequencies.censoring(first).right <= few) {
    remedy = "the data looks like that of {--design=serial} or {--design=truncated}";
  }
  findings.warn(
      "times_are_ordered",
      Phrase("{:time} never exceeds {:time}", first.name(), second.name()) +
          (ordering.reversed == 0 ? Phrase()
                                  : Phrase(" but in {} of {} rows", ordering.reversed, all_rows)),
      "the order alone makes them go together", remedy);
  return true;
}

}  // namespace

void warn_if_ordered(Findings& findings, const Times& x, const Times& y,
                     const Frequencies& frequencies) {
  const std::size_t subjects = frequencies.subjects(x.size());
  const auto warn = [&](const Times& a, const Times& b, const Frequencies& of_rows) {
    if (!warn_if_precedes(findings, a, b, of_rows, subjects))
      warn_if_precedes(findings, b, a, of_rows, subjects);
  };
  if (x.censoring().right == 0 || y.censoring().right == 0) return warn(x, y, frequencies);
  // A subject who is censored in both times at once shows no order.
  std::vector<std::uint32_t> rows;
  for (std::uint32_t i = 0; i < x.size(); ++i) {
    if (x.right()[i] < kInfinity || y.right()[i] < kInfinity || x.left()[i] != y.left()[i])
      rows.push_back(i);
  }
  warn(x.subset(rows), y.subset(rows), frequencies.subset(rows));
}

}  // namespace censtau::core
