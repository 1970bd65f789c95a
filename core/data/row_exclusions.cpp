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
    std::uint32_t& row_cause = causes[subject_row_ ? (*subject_row_)[row] : row];
    if (row_cause == kNone) row_cause = static_cast<std::uint32_t>(causes_.size());
  }
  causes_.push_back(std::move(cause));
}

void RowExclusions::note_incomplete(std::span<const std::size_t> rows, const std::string& column,
                                    const std::string& time) {
  if (rows.empty()) return;
  if (policy.refuses_incomplete) reject_rows(rows, column, "the value is missing");
  mark(rows, time, no_value_in(column));
}

// Over a quarter of the selected rows are too many to be typing errors. More likely two columns are
// swapped, or the design is wrong.
bool RowExclusions::are_many(std::size_t rows) const {
  const auto others = static_cast<std::size_t>(std::ranges::count(whole_rows_, kNotSelected));
  return rows > 2 && 4 * rows > rows_ - others;
}

void RowExclusions::note_invalid(Contradiction contradiction, const std::string& time) {
  if (contradiction.rows.empty()) return;
  if (contradiction.first_cause.empty()) contradiction.first_cause = contradiction.cause;
  mark(contradiction.rows, time,
       fmt::format("{} {} (column '{}', {})", kInvalid,
                   contradiction.cause.substr(0, contradiction.cause.find(';')),
                   contradiction.column, list_rows(contradiction.rows)));
  if (policy.on_invalid != OnInvalid::kLeaveOut) {
    refused_.push_back(std::move(contradiction));
    if (policy.on_invalid == OnInvalid::kRefuseAtOnce) require_consistent();
  } else if (are_many(contradiction.rows.size()) || !contradiction.harmless_to_leave_out) {
    data_warnings.push_back(
        {{"selected_by_outcome",
          {"the rows that are left out as invalid in {:name} are not like the rest",
           contradiction.column},
          "the result may be biased"},
         time});
  }
}

void RowExclusions::require_consistent() const {
  if (refused_.empty() && !why_refused.empty()) throw Failure(CENSTAU_INVALID_DATA, why_refused);
  if (refused_.empty()) return;
  constexpr std::size_t kMostKinds = 5;
  std::string message;
  RowList invalid_rows;
  for (std::size_t k = 0; k < refused_.size(); ++k) {
    const Contradiction& contradiction = refused_[k];
    invalid_rows.insert(invalid_rows.end(), contradiction.rows.begin(), contradiction.rows.end());
    if (k < kMostKinds)
      message +=
          describe_rows(contradiction.rows, contradiction.column, contradiction.first_cause) + ". ";
  }
  std::ranges::sort(invalid_rows);
  invalid_rows.erase(std::unique(invalid_rows.begin(), invalid_rows.end()), invalid_rows.end());
  message += invalid_rows.size() == 1 ? "1 row is invalid"
                                      : fmt::format("{} rows are invalid", invalid_rows.size());
  if (are_many(invalid_rows.size())) {
    message += ", which is too many to be typing errors: check the columns and the design";
  } else if (policy.on_invalid == OnInvalid::kRefuseTogether &&
             std::ranges::all_of(refused_, &Contradiction::harmless_to_leave_out)) {
    message += fmt::format("; {} leaves such rows out", policy.spell("drop_invalid"));
  }
  throw Failure(CENSTAU_INVALID_DATA, message, static_cast<std::int64_t>(refused_[0].rows[0]));
}

const std::string* RowExclusions::why_left_out(std::size_t row, const std::string& time) const {
  std::uint32_t cause = cause_in(whole_rows_, row);
  if (const auto of_time = by_time_.find(time); cause == kNone && of_time != by_time_.end())
    cause = of_time->second[row];
  return cause == kNone ? nullptr : &causes_[cause];
}

}  // namespace censtau::core
