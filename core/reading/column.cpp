#include "core/reading/column.hpp"

#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

#include "core/data/times.hpp"
#include "core/reading/dates.hpp"
#include "core/reading/written_values.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

std::optional<double> code_in(std::string_view text) {
  const std::string word = words::lower(text);
  for (const std::string_view yes : {"true", "t", "yes", "y"}) {
    if (word == yes) return 1;
  }
  for (const std::string_view no : {"false", "f", "no", "n"}) {
    if (word == no) return 0;
  }
  return words::parse_number(words::trim(text.substr(0, text.find(':'))));
}

}  // namespace

SoughtValue::SoughtValue(std::string_view written)
    : folded(words::lower(written)),
      code(code_in(written)),
      is_word(code && !words::parse_number(words::trim(written.substr(0, written.find(':'))))) {}

TableColumn::TableColumn(const censtau_cells& cells, std::span<const std::string> missing)
    : cells_(cells), name_(cells.name) {
  for (std::string_view code : missing) {
    const std::size_t equals = code.find('=');
    if (equals != std::string_view::npos &&
        words::loose_name(code.substr(0, equals)) == words::loose_name(name_))
      code = words::trim(code.substr(equals + 1));
    missing_texts_.emplace_back(code);
    if (const std::optional<double> number = words::parse_number(code))
      missing_numbers_.push_back(*number);
  }
  for (std::size_t l = 0; l < cells.label_count && cells.labelled != nullptr; ++l) {
    if (!std::isnan(cells.labelled[l])) value_labels_[cells.labelled[l]] = cells.labels[l];
  }
  for (std::size_t l = 0; l < cells.label_count && cells.labelled_texts != nullptr; ++l) {
    if (const std::optional<double> code =
            words::parse_number(words::trim(cells.labelled_texts[l])))
      value_labels_[*code] = cells.labels[l];
  }
  for (std::size_t w = 0, user_codes = missing_texts_.size(); w < user_codes; ++w) {
    const SoughtValue label(missing_texts_[w]);
    if (const std::optional<double> value = value_labelled(label))
      missing_numbers_.push_back(*value);
    if (!text_labelled(label).empty()) missing_texts_.emplace_back(text_labelled(label));
  }
  for (std::size_t row = 0; row < cells.count && has_levels(); ++row) {
    if (level(row) < 0 || level(row) >= static_cast<double>(cells.label_count))
      reject_row(row, name_, fmt::format("{} is not the index of a level", level(row)));
  }
}

std::optional<std::string_view> TableColumn::text(std::size_t row) const {
  if (has_levels()) {
    if (std::isnan(level(row))) return std::nullopt;
    return words::trim(cells_.labels[static_cast<std::size_t>(level(row))]);
  }
  if (cells_.texts == nullptr || cells_.texts[row] == nullptr) return std::nullopt;
  return words::trim(cells_.lengths != nullptr
                         ? std::string_view(cells_.texts[row], cells_.lengths[row])
                         : std::string_view(cells_.texts[row]));
}

double TableColumn::nan_if_missing_code(double value) const {
  return std::ranges::count(missing_numbers_, value) > 0 ? kUndefined : value;
}

std::optional<double> TableColumn::number_in(std::string_view text) const {
  if (words::is_missing(text) || std::ranges::count(missing_texts_, text) > 0) return kUndefined;
  std::optional<double> number = 0;
  if (cells_.read_number == nullptr) {
    number = words::parse_number(text);
  } else if (cells_.read_number(text.data(), text.size(), &*number, cells_.user_data) == 0) {
    number.reset();
  }
  return number ? std::optional(nan_if_missing_code(*number)) : std::nullopt;
}

std::optional<double> TableColumn::read_number(std::size_t row) const {
  if (const std::optional<std::string_view> written = text(row)) return number_in(*written);
  return cells_.numbers != nullptr ? nan_if_missing_code(cells_.numbers[row]) : kUndefined;
}

bool TableColumn::lacks_label(std::size_t row) const {
  const std::optional<std::string_view> written = text(row);
  if (!written || !words::is_missing(*written)) return is_missing(row);
  return words::is_missing_label(*written) || std::ranges::count(missing_texts_, *written) > 0;
}

std::optional<double> TableColumn::code(std::size_t row) const {
  if (const std::optional<double> plain = number(row)) return plain;
  const std::optional<double> parsed = code_in(text(row).value_or(""));
  return parsed ? std::optional(nan_if_missing_code(*parsed)) : std::nullopt;
}

std::string_view TableColumn::value_label(double value) const {
  const auto found = std::isnan(value) ? value_labels_.end() : value_labels_.find(value);
  return found != value_labels_.end() ? found->second : std::string_view();
}

std::optional<double> TableColumn::value_labelled(const SoughtValue& sought) const {
  for (const auto& [value, label] : value_labels_) {
    if (words::lower(label) == sought.folded) return value;
  }
  return std::nullopt;
}

std::string_view TableColumn::text_labelled(const SoughtValue& sought) const {
  for (std::size_t l = 0; l < cells_.label_count && cells_.labelled_texts != nullptr; ++l) {
    if (words::lower(cells_.labels[l]) == sought.folded)
      return words::trim(cells_.labelled_texts[l]);
  }
  return {};
}

bool TableColumn::holds_grades() const {
  if (cells_.ordered == 0 || !has_levels()) return false;
  double previous = -kInfinity;
  for (const std::string_view level : std::span(cells_.labels, cells_.label_count)) {
    const std::optional<double> number = number_in(words::trim(level));
    if (number && std::isnan(*number)) continue;
    const std::optional<CensoredValue> range =
        number ? CensoredValue{*number, *number} : censored_value(*this, words::trim(level));
    // Only the last level can be right-censored, so levels such as 1+ and 2+ are grades.
    if (!range || range->right < previous || previous == kInfinity) return !read_date(level);
    previous = range->right;
  }
  return false;
}

void TableColumn::require_one_is_yes(const std::string& spelling) const {
  for (const double value : {0.0, 1.0}) {
    const SoughtValue label(value_label(value));
    if (!label.is_word || label.code == value) continue;
    throw Failure(
        CENSTAU_INVALID_DATA,
        fmt::format("the column {} labels {} as {}, where 1 usually means yes and 0 no; state "
                    "the value or the label that you mean, as in {}",
                    words::quote(name_), value, words::quote(value_label(value)), spelling));
  }
}

bool TableColumn::is_error(std::size_t row) const {
  const std::string_view written = text(row).value_or("");
  // Excel's #N/A and SPSS's #NULL! are how those programs write a missing value.
  return written.starts_with('#') && (written.ends_with('!') || written.ends_with('?')) &&
         written != "#NULL!" && std::ranges::count(missing_texts_, written) == 0;
}

bool TableColumn::matches(std::size_t row, const SoughtValue& sought) const {
  if (const std::string_view labelled = text_labelled(sought); !labelled.empty())
    return text(row) == labelled;
  const std::optional<double> cell_code = code(row);
  if (cell_code && cell_code == sought.code && !(sought.is_word && value_labelled(sought)))
    return true;
  if (!has_texts() && value_labels_.empty()) return false;
  const std::string_view written = text(row).value_or(value_label(cell_code.value_or(kUndefined)));
  const std::size_t colon = cell_code ? written.find(':') : std::string_view::npos;
  return words::lower(written) == sought.folded ||
         words::lower(words::trim(written.substr(colon + 1))) == sought.folded;
}

std::string TableColumn::shown(std::size_t row) const {
  if (const std::optional<std::string_view> written = text(row)) return std::string(*written);
  const double value = cells_.numbers != nullptr ? cells_.numbers[row] : kUndefined;
  if (std::isnan(value)) return "NA";
  return holds_days() ? words::date_text(value) : fmt::format("{}", value + 0.0);
}

void TableColumn::reject(std::size_t row, std::string_view cause) const {
  reject_row(row, name_, words::quote(shown(row)) + " " + std::string(cause));
}

}  // namespace censtau::core
