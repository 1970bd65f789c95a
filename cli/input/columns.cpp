#include "cli/input/columns.hpp"

#include <algorithm>
#include <limits>
#include <unordered_map>

#include "cli/input/text.hpp"

namespace censtau::cli {

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

std::vector<double> read_numbers(const Table& table, std::size_t column) {
  std::vector<double> values(table.rows());
  for (std::size_t row = 0; row < values.size(); ++row) {
    const std::string_view text = table.cell(row, column);
    const std::optional<double> number = parse_number(text);
    if (!number && !is_missing(text)) table.reject(row, column, quote(text) + " is not a number");
    values[row] = number.value_or(kMissing);
  }
  return values;
}

std::vector<double> read_events(const Table& table, std::size_t column) {
  std::vector<double> events(table.rows());
  for (std::size_t row = 0; row < events.size(); ++row) {
    const std::string_view text = table.cell(row, column);
    const std::optional<double> number = parse_number(text);
    if (number != 0 && number != 1 && !is_missing(text)) {
      table.reject(row, column, quote(text) + " is not 1 (event) or 0 (censored)");
    }
    events[row] = number.value_or(kMissing);
  }
  return events;
}

Factor read_factor(const Table& table, std::size_t column) {
  std::unordered_map<std::string_view, std::int32_t> codes;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view text = table.cell(row, column);
    if (text.empty() || text == "NA" || text == ".")
      table.reject(row, column, "the value is missing");
    codes.emplace(text, 0);
  }
  std::vector<std::pair<double, std::string_view>> order;
  order.reserve(codes.size());
  const bool numeric = std::all_of(codes.begin(), codes.end(),
                                   [](const auto& entry) { return parse_number(entry.first); });
  for (const auto& [text, code] : codes) {
    order.emplace_back(numeric ? parse_number(text).value_or(0) : 0, text);
  }
  std::sort(order.begin(), order.end());

  Factor factor;
  for (const auto& [number, text] : order) {
    codes[text] = static_cast<std::int32_t>(factor.labels.size());
    factor.labels.emplace_back(text);
  }
  factor.codes.reserve(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    factor.codes.push_back(codes[table.cell(row, column)]);
  }
  return factor;
}

}  // namespace censtau::cli
