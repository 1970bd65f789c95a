#include "cli/input/table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {

Table::Table(const std::string& path) : reader_(path) {
  if (!reader_.next()) throw UsageError(fmt::format("{} is empty", reader_.name()));
  header_.assign(reader_.fields().begin(), reader_.fields().end());
  kept_.resize(header_.size());
}

std::optional<std::size_t> Table::find(std::string_view name) const {
  const auto found = std::find(header_.begin(), header_.end(), name);
  if (found == header_.end()) return std::nullopt;
  if (std::find(found + 1, header_.end(), name) != header_.end()) {
    throw UsageError(fmt::format("{} has two columns named {}", reader_.name(), quote(name)));
  }
  return found - header_.begin();
}

void Table::reject_name(std::string_view name, std::vector<std::string> also_known) const {
  also_known.insert(also_known.end(), header_.begin(), header_.end());
  constexpr std::size_t kShown = 8;
  std::string listed;
  for (std::size_t c = 0; c < std::min(kShown, header_.size()); ++c) {
    listed += (c > 0 ? ", " : "") + quote(header_[c]);
  }
  throw UsageError(fmt::format("{} has no column {}{}; its columns are {}{}", reader_.name(),
                               quote(name), suggestion(name, also_known), listed,
                               header_.size() > kShown ? ", ..." : ""));
}

std::size_t Table::want(std::string_view name) {
  const std::optional<std::size_t> column = find(name);
  if (!column) reject_name(name, {});
  kept_[*column].ends = {0};
  return *column;
}

void Table::read() {
  while (reader_.next()) {
    lines_.push_back(reader_.line());
    const std::vector<std::string_view>& fields = reader_.fields();
    if (fields.size() != header_.size()) {
      throw UsageError(fmt::format("{}: row {} has {} fields, and the header has {}",
                                   locate(rows() - 1), rows(), fields.size(), header_.size()));
    }
    for (std::size_t c = 0; c < fields.size(); ++c) {
      if (kept_[c].ends.empty()) continue;
      kept_[c].text += fields[c];
      kept_[c].ends.push_back(kept_[c].text.size());
    }
  }
  if (rows() == 0) throw UsageError(fmt::format("{} has a header but no rows", reader_.name()));
}

std::string Table::locate(std::size_t row) const {
  return fmt::format("{}, line {}", reader_.name(), lines_[row]);
}

void Table::reject(std::size_t row, std::size_t column, std::string_view cause) const {
  throw UsageError(fmt::format("{}: row {}, column {}: {}", locate(row), row + 1,
                               quote(header_[column]), cause));
}

}  // namespace censtau::cli
