#include "core/reading/codes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <censtau/cpp/text.hpp>

#include <algorithm>
#include <set>

#include "core/data/times.hpp"
#include "core/model/thresholds.hpp"
#include "core/reading/written_values.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// Whether the value looks like a missing-value code: -1, -9, or one such as 99, 998, 888 or 999.9
/// of either sign.
bool looks_like_code(double value) {
  if (value == -1 || value == -9) return true;
  const double magnitude = std::abs(value);
  if (magnitude < 77 || magnitude > 1e12) return false;
  std::string digits = fmt::format("{}", magnitude);
  std::erase(digits, '.');
  if (digits.size() > 2 && digits.starts_with("99") && digits.back() >= '7') digits.back() = '9';
  return digits[0] >= '7' && digits.find_first_not_of(digits[0]) == std::string::npos;
}

/// The range of the finite values that have been added.
struct Range {
  void add(double value) {
    lowest = value < lowest && value > -kInfinity ? value : lowest;
    highest = value > highest && value < kInfinity ? value : highest;
  }

  double lowest = kInfinity;
  double highest = -kInfinity;
};

bool stands_apart(double code, Range rest) {
  // -1 is a code only where the other values are positive, and -9 where none is negative.
  if (code > -10 && code < 0) return rest.lowest > 0 || (code == -9 && rest.lowest == 0);
  const double margin = thresholds::kCodeStandsApart * (rest.highest - rest.lowest);
  return (code < 0 && rest.lowest >= 0) || code < rest.lowest - margin ||
         (code > 0 && code > rest.highest + margin);
}

}  // namespace

void warn_of_no_answer_labels(const TableColumn& column, const Selection& rows,
                              const std::string& time, RowExclusions& exclusions) {
  if (!column.has_value_labels() && !column.has_texts()) return;
  std::map<std::string_view, bool> means_no_answer;
  std::set<std::string> values;
  std::set<std::string> labels;
  const RowList unanswered = rows_where(rows.rows(), [&](std::size_t row) {
    if (!rows.has(row) || column.is_missing(row)) return false;
    const std::string_view label =
        column.text(row).value_or(column.value_label(column.number(row).value_or(kUndefined)));
    const auto [entry, is_new] = means_no_answer.try_emplace(label);
    if (is_new && (entry->second = says_no_answer(label))) {
      values.insert(column.name() + "=" + column.shown(row));
      labels.insert(words::quote(label));
    }
    return entry->second;
  });
  if (unanswered.empty()) return;
  exclusions.data_warnings.push_back(
      {{"possible_missing_code",
        {"{:name} has {} ({}), which is taken as a value like any other", column.name(),
         fmt::format("{}", fmt::join(labels, " and ")), list_rows(unanswered)},
        {},
        {"to leave those rows out, give {--missing=}", fmt::format("{}", fmt::join(values, ","))}},
       time});
}

void warn_of_missing_codes(const TableColumn& column, const Selection& rows,
                           const std::string& time, RowExclusions& exclusions) {
  if (column.holds_days()) return;
  if (column.has_value_labels()) warn_of_no_answer_labels(column, rows, time, exclusions);
  const auto value_at = [&](std::size_t row) { return column.number(row).value_or(kUndefined); };
  Range all;
  if (const double* plain = column.plain(); plain != nullptr && rows.is_whole()) {
    // Most values are inside the range so far, and this branch is quicker than a chain of minima.
    for (const double value : std::span(plain, rows.rows())) {
      if (!(value >= all.lowest && value <= all.highest)) [[unlikely]]
        all.add(value);
    }
  } else {
    rows.for_each([&](std::size_t row) { all.add(value_at(row)); });
  }
  if (!looks_like_code(all.lowest) && !looks_like_code(all.highest)) return;
  Range rest;
  std::set<double> codes;
  rows.for_each([&](std::size_t row) {
    const double value = value_at(row);
    std::isfinite(value) && looks_like_code(value) ? void(codes.insert(value)) : rest.add(value);
  });
  std::erase_if(codes, [&](double code) {
    return !(rest.lowest < rest.highest) || !stands_apart(code, rest) ||
           (code > 0 && code < rest.lowest);
  });
  if (codes.empty()) return;
  const RowList coded = rows_where(rows.rows(), [&](std::size_t row) {
    return rows.has(row) && std::isfinite(value_at(row)) && codes.contains(value_at(row));
  });
  exclusions.data_warnings.push_back(
      {{"possible_missing_code",
        {"{:name} has {} ({}), far from its other values of {:g..}", column.name(),
         fmt::format("{}", fmt::join(codes, " and ")), list_rows(coded), rest.lowest, rest.highest},
        {},
        Phrase("if that is a code for unknown, name it with {--missing}") +
            (time.empty() ? ""
                          : ", and if for an event not seen or a non-detect, give its bound with "
                            "or-after or or-below as well")},
       time});
}

}  // namespace censtau::core
