#include "core/reading/flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <censtau/cpp/text.hpp>

#include <set>

#include "core/data/times.hpp"
#include "core/reading/written_values.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

[[noreturn]] void reject_absent(const TableColumn& column, const std::string& value,
                                const char* role, const Selection& rows) {
  constexpr std::size_t kShown = 6;
  std::set<std::string> examples;
  rows.for_each([&](std::size_t row) {
    if (examples.size() < kShown) examples.insert(words::quote(column.shown(row)));
  });
  throw Failure(CENSTAU_INVALID_DATA,
                fmt::format("the column {} never has the {} {}; it has {}{}",
                            words::quote(column.name()), role, words::quote(value),
                            fmt::join(examples, ", "), examples.size() < kShown ? "" : ", ..."));
}

}  // namespace

EventCodes::EventCodes(const TableColumn& codes, const std::optional<std::string>& value,
                       const std::string& time, const Selection& rows,
                       const RowExclusions::Policy& policy)
    : codes_(codes), is_indicator_(!value) {
  const auto occurs = [&](std::string_view written) {
    const SoughtValue sought(written);
    for (std::size_t row = 0; row < rows.rows(); ++row) {
      if (rows.has(row) && !codes.is_missing(row) && codes.matches(row, sought)) return true;
    }
    return false;
  };
  if (value) {
    // A label may itself contain |, so the value is split only if no row has it whole.
    for (const std::string_view event_value :
         occurs(*value) ? std::vector<std::string_view>{*value} : words::split(*value, '|')) {
      if (!occurs(words::trim(event_value)))
        reject_absent(codes, std::string(event_value), "event value", rows);
      events_.emplace_back(words::trim(event_value));
    }
    return;
  }
  codes.require_one_is_yes(fmt::format("TIME:{}=Yes", codes.name()));
  for (std::size_t row = 0; row < rows.rows(); ++row) {
    if (!rows.has(row)) continue;
    const double code = codes.code_or(row, -kInfinity);
    if (code == 0 || code == 1 || std::isnan(code)) continue;
    reject_if_error(codes, row);
    const std::string text = codes.shown(row);
    const std::string columns = time + ":" + codes.name();
    if (says_below_limit(text) || text.starts_with('>') || code == -1) {
      codes.reject(row,
                   fmt::format("marks a limit, not an event; write the time as '{}{}:{}'", columns,
                               code == -1 ? "=-1" : "", text.starts_with('>') ? "above" : "below"));
    }
    if (const std::string_view label = codes.value_label(code); !label.empty()) {
      const std::string_view of_one = codes.value_label(1);
      codes.reject(row,
                   fmt::format("is labelled {}{}; state the label that marks an event, as in "
                               "TIME:{}=LABEL, and name any that means unknown with {}",
                               words::quote(label),
                               of_one.empty() ? "" : ", and 1 is labelled " + words::quote(of_one),
                               codes.name(), policy.spell("missing")));
    }
    codes.reject(row, fmt::format("is not 1 (event) or 0 (censored); state the value that marks an "
                                  "event, as in TIME:{}={}{}",
                                  codes.name(), code == 2 ? "2" : "VALUE",
                                  code > 2 ? ", or if it means unknown name it with " +
                                                 policy.spell("missing")
                                           : ""));
  }
}

std::optional<bool> EventCodes::at(std::size_t row) const {
  const double code = codes_.code_or(row, kInfinity);
  if (std::isnan(code)) return std::nullopt;
  if (is_indicator_) return code == 1;
  if (code == kInfinity) reject_if_error(codes_, row);
  return std::ranges::any_of(events_,
                             [&](const SoughtValue& event) { return codes_.matches(row, event); });
}

LimitFlags::LimitFlags(std::span<const TableColumn* const> columns, const TimeSpelling& spelling,
                       const Selection& rows) {
  const std::span parts = std::span(spelling.parts).last(columns.size());
  for (std::size_t f = 0; f < columns.size(); ++f) {
    const TimeSpelling::Part& part = parts[f];
    flags_.push_back({columns[f],
                      part.value ? std::optional(SoughtValue(*part.value)) : std::nullopt,
                      part.below});
  }
  for (std::size_t f = 0; f < flags_.size(); ++f) check_column(flags_[f], spelling, parts[f], rows);
}

// A sign such as < gives the side of the limit, whichever side the time's spelling names.
LimitFlags::Side LimitFlags::side_of(const Flag& flag, std::size_t row) {
  const TableColumn& column = *flag.column;
  const std::string_view text = column.text(row).value_or("");
  if (text == "<=" || text == "\xE2\x89\xA4") return kAtMost;
  const Side named = flag.below ? kBelow : kAbove;
  if (flag.value ? column.matches(row, *flag.value) : column.code(row) == 1) return named;
  if (says_below_limit(text)) return kBelow;
  if (text.starts_with('>')) return kAbove;
  return !flag.value && words::lower(text) == "censored" ? named : kExact;
}

void LimitFlags::check_column(Flag& flag, const TimeSpelling& spelling,
                              const TimeSpelling::Part& part, const Selection& rows) {
  const TableColumn& column = *flag.column;
  if (!flag.value)
    column.require_one_is_yes(
        fmt::format("TIME:{}=Yes:{}", column.name(), flag.below ? "below" : "above"));
  std::ptrdiff_t blanks_minus_unflagged = 0;
  bool has_zeros = false;
  bool value_occurs = !flag.value;
  std::set<std::string> unflagged_values;
  rows.for_each([&](std::size_t row) {
    reject_if_error(column, row);
    if (column.is_missing(row)) return void(++blanks_minus_unflagged);
    value_occurs = value_occurs || column.matches(row, *flag.value);
    if (std::ranges::any_of(
            flags_, [&](const Flag& other_flag) { return side_of(other_flag, row) != kExact; }) ||
        says_measured(column.text(row).value_or("")))
      return;
    const bool is_zero = column.code(row) == 0;
    if (!is_zero && !flag.value) {
      column.reject(
          row, fmt::format("is not a flag; state the value that marks a limit, as in '{}:{}={}:{}'",
                           spelling.first, column.name(), column.code(row) == -1 ? "-1" : "VALUE",
                           flag.below ? "below" : "above"));
    }
    has_zeros = has_zeros || is_zero;
    --blanks_minus_unflagged;
    if (unflagged_values.size() < 4) unflagged_values.insert(words::quote(column.shown(row)));
  });
  // With a flag for each side, the data need not have values beyond both limits.
  if (!value_occurs && flags_.size() == 1)
    reject_absent(column, part.value.value_or(""), "value", rows);
  // A blank means an exact value only in a column of remarks: one that never says 0 or no, and has
  // at least as many blanks as unexplained entries. Elsewhere a blank is missing.
  flag.blank_is_clear = !has_zeros && blanks_minus_unflagged >= 0;
  if (unflagged_values.size() > 1 && flag.value) {
    warning_ = Warning("event_or_censoring",
                       {"where {:name} is {}, the value is taken as exact", column.name(),
                        fmt::format("{}", fmt::join(unflagged_values, " or "))},
                       {},
                       {"if one of those marks a limit too, add it, as in ':{}=VALUE:{}'",
                        column.name(), flag.below ? "above" : "below"});
  }
}

LimitFlags::Reading LimitFlags::at(std::size_t row) const {
  Reading reading;
  for (const Flag& flag : flags_) {
    if (flag.column->is_missing(row)) {
      if (!flag.blank_is_clear) reading.unknown = flag.column;
    } else if (const Side side = side_of(flag, row); side != kExact) {
      if (reading.side != kExact && (reading.side == kAbove) != (side == kAbove))
        flag.column->reject(row,
                            "puts the value on the other side of its limit than another flag does");
      reading.side = side;
    }
  }
  if (reading.side != kExact) reading.unknown = nullptr;
  return reading;
}

}  // namespace censtau::core
