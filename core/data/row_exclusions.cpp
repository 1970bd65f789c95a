#include "core/data/row_exclusions.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/support/failure.hpp"

namespace censtau::core {

void RowExclusions::deselect(std::span<const std::size_t> rows) {
  if (!rows.empty()) whole_rows_.resize(rows_);
  for (const std::size_t row : rows) whole_rows_[row] = kNotSelected;
}

void RowExclusions::mark(std::span<const std::size_t> rows, const std::string& time,
                         std::string cause) {
  Causes& causes = time.empty() ? whole_rows_ : by_time_[time];
  causes.resize(rows_);
  for (const std::size_t row : rows) {
    std::uint32_t& own = causes[home_ ? (*home_)[row] : row];
    if (own == kNone) own = static_cast<std::uint32_t>(causes_.size());
  }
  causes_.push_back(std::move(cause));
}

void RowExclusions::note_incomplete(std::span<const std::size_t> rows, const std::string& column,
                                    const std::string& time) {
  if (rows.empty()) return;
  if (policy.refuses_incomplete) reject_rows(rows, column, "the value is missing");
  mark(rows, time, no_value_in(column));
}

// So many are no slips of the pen: more likely two columns are swapped, or the design is another.
bool RowExclusions::are_many(std::size_t rows) const {
  const auto others = static_cast<std::size_t>(std::ranges::count(whole_rows_, kNotSelected));
  return rows > 2 && 4 * rows > rows_ - others;
}

void RowExclusions::note_invalid(Contradiction found, const std::string& time) {
  if (found.rows.empty()) return;
  if (found.first_cause.empty()) found.first_cause = found.cause;
  mark(
      found.rows, time,
      fmt::format("{} {} (column '{}', {})", kInvalid, found.cause.substr(0, found.cause.find(';')),
                  found.column, list_rows(found.rows)));
  if (policy.on_invalid != OnInvalid::kLeaveOut) {
    refused_.push_back(std::move(found));
    if (policy.on_invalid == OnInvalid::kRefuseAtOnce) require_consistent();
  } else if (are_many(found.rows.size()) || !found.harmless_to_leave_out) {
    data_warnings.push_back(
        {{"selected_by_outcome",
          {"the rows that are left out as invalid in {:name} are not like the rest", found.column},
          "the result may be biased"},
         time});
  }
}

void RowExclusions::require_consistent() const {
  if (refused_.empty() && !why_refused.empty()) throw Failure(CENSTAU_INVALID_DATA, why_refused);
  if (refused_.empty()) return;
  constexpr std::size_t kMostKinds = 5;
  std::string message;
  RowList all;
  for (std::size_t k = 0; k < refused_.size(); ++k) {
    const Contradiction& own = refused_[k];
    all.insert(all.end(), own.rows.begin(), own.rows.end());
    if (k < kMostKinds) message += describe_rows(own.rows, own.column, own.first_cause) + ". ";
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  message += all.size() == 1 ? "1 row is invalid" : fmt::format("{} rows are invalid", all.size());
  if (are_many(all.size())) {
    message += ", which is too many for slips: check the columns and the design";
  } else if (policy.on_invalid == OnInvalid::kRefuseTogether &&
             std::ranges::all_of(refused_, &Contradiction::harmless_to_leave_out)) {
    message += fmt::format("; {} leaves such rows out", policy.spell("drop_invalid"));
  }
  throw Failure(CENSTAU_INVALID_DATA, message, static_cast<std::int64_t>(refused_[0].rows[0]));
}

const std::string* RowExclusions::why_left_out(std::size_t row, const std::string& time) const {
  std::uint32_t cause = cause_in(whole_rows_, row);
  if (const auto own = by_time_.find(time); cause == kNone && own != by_time_.end())
    cause = own->second[row];
  return cause == kNone ? nullptr : &causes_[cause];
}

}  // namespace censtau::core
