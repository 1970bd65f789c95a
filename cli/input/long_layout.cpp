#include "cli/input/long_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {

LongLayout::LongLayout(const Table& table, std::size_t id_column, std::size_t key_column,
                       const std::vector<std::string>& keys)
    : table_(table) {
  const Factor by_key = read_factor(table, key_column);
  std::vector<std::int32_t> codes;
  for (const std::string& key : keys) {
    const auto found = std::find(by_key.labels.begin(), by_key.labels.end(), key);
    if (found == by_key.labels.end()) {
      throw UsageError(fmt::format("the column {} is never {}{}", quote(table.header()[key_column]),
                                   quote(key), suggestion(key, by_key.labels)));
    }
    codes.push_back(static_cast<std::int32_t>(found - by_key.labels.begin()));
  }
  std::vector<std::size_t> used;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (std::find(codes.begin(), codes.end(), by_key.codes[row]) != codes.end())
      used.push_back(row);
  }
  Factor by_id = read_factor(table, id_column, &used);
  ids_ = std::move(by_id.labels);
  first_rows_.assign(ids_.size(), kNoRow);
  rows_.assign(keys.size(), first_rows_);
  for (std::size_t u = 0; u < used.size(); ++u) {
    const auto subject = static_cast<std::size_t>(by_id.codes[u]);
    first_rows_[subject] = std::min(first_rows_[subject], used[u]);
    for (std::size_t k = 0; k < keys.size(); ++k) {
      if (codes[k] != by_key.codes[used[u]]) continue;
      if (rows_[k][subject] != kNoRow) {
        table.reject(used[u], id_column,
                     fmt::format("{} has a second row for {}; the first is row {}",
                                 quote(ids_[subject]), quote(keys[k]), rows_[k][subject] + 1));
      }
      rows_[k][subject] = used[u];
    }
  }
}

std::vector<double> LongLayout::gather(const std::vector<double>& by_row) const {
  std::vector<double> values;
  for (const std::size_t row : first_rows_) values.push_back(by_row[row]);
  return values;
}

void LongLayout::require_constant(std::size_t column) const {
  for (const std::vector<std::size_t>& rows : rows_) {
    for (std::size_t s = 0; s < subjects(); ++s) {
      if (rows[s] == kNoRow || table_.cell(rows[s], column) == table_.cell(first_rows_[s], column))
        continue;
      table_.reject(rows[s], column,
                    fmt::format("{} has another value in row {}, and a subject needs one",
                                quote(ids_[s]), first_rows_[s] + 1));
    }
  }
}

}  // namespace censtau::cli
