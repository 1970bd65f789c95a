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

/// Such as 99, 998, 888 or 999.9, of either sign; and -1 and -9.
bool looks_like_code(double value) {
  if (value == -1 || value == -9) return true;
  const double size = std::abs(value);
  if (size < 77 || size > 1e12) return false;
  std::string digits = fmt::format("{}", size);
  std::erase(digits, '.');
  if (digits.size() > 2 && digits.starts_with("99") && digits.back() >= '7') digits.back() = '9';
  return digits[0] >= '7' && digits.find_first_not_of(digits[0]) == std::string::npos;
}

struct Range {
  void take(double value) {
    least = value < least && value > -kInfinity ? value : least;
    most = value > most && value < kInfinity ? value : most;
  }

  double least = kInfinity;
  double most = -kInfinity;
};

bool stands_apart(double code, Range rest) {
  // -1 and -9 are codes only where the values are otherwise positive.
  if (code > -10 && code < 0) return rest.least > 0 || (code == -9 && rest.least == 0);
  const double margin = thresholds::kCodeStandsApart * (rest.most - rest.least);
  return (code < 0 && rest.least >= 0) || code < rest.least - margin ||
         (code > 0 && code > rest.most + margin);
}

}  // namespace

void doubt_labels(const TableColumn& column, const Selection& rows, const std::string& time,
                  RowExclusions& exclusions) {
  if (!column.has_value_labels() && !column.has_texts()) return;
  std::map<std::string_view, bool> judged;
  std::set<std::string> values;
  std::set<std::string> labels;
  const RowList unanswered = rows_where(rows.rows(), [&](std::size_t row) {
    if (!rows.has(row) || column.is_missing(row)) return false;
    const std::string_view label =
        column.text(row).value_or(column.value_label(column.number(row).value_or(kUndefined)));
    const auto [known, is_new] = judged.try_emplace(label);
    if (is_new && (known->second = says_no_answer(label))) {
      values.insert(column.name() + "=" + column.shown(row));
      labels.insert(words::quote(label));
    }
    return known->second;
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

void doubt_codes(const TableColumn& column, const Selection& rows, const std::string& time,
                 RowExclusions& exclusions) {
  if (column.holds_days()) return;
  if (column.has_value_labels()) doubt_labels(column, rows, time, exclusions);
  const auto value_at = [&](std::size_t row) { return column.number(row).value_or(kUndefined); };
  Range all;
  if (const double* plain = column.plain(); plain != nullptr && rows.is_whole()) {
    for (const double value : std::span(plain, rows.rows())) all.take(value);
  } else {
    rows.for_each([&](std::size_t row) { all.take(value_at(row)); });
  }
  if (!looks_like_code(all.least) && !looks_like_code(all.most)) return;
  Range rest;
  std::set<double> codes;
  rows.for_each([&](std::size_t row) {
    const double value = value_at(row);
    std::isfinite(value) && looks_like_code(value) ? void(codes.insert(value)) : rest.take(value);
  });
  std::erase_if(codes, [&](double code) {
    return !(rest.least < rest.most) || !stands_apart(code, rest) ||
           (code > 0 && code < rest.least);
  });
  if (codes.empty()) return;
  const RowList coded = rows_where(rows.rows(), [&](std::size_t row) {
    return rows.has(row) && std::isfinite(value_at(row)) && codes.contains(value_at(row));
  });
  exclusions.data_warnings.push_back(
      {{"possible_missing_code",
        {"{:name} has {} ({}), far from its other values of {:g..}", column.name(),
         fmt::format("{}", fmt::join(codes, " and ")), list_rows(coded), rest.least, rest.most},
        {},
        Phrase("if that is a code for unknown, name it with {--missing}") +
            (time.empty() ? ""
                          : ", and if for an event not seen or a non-detect, give its bound with "
                            "or-after or or-below as well")},
       time});
}

}  // namespace censtau::core
