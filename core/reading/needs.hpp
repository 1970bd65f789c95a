// Which of a table's columns its settings and times refer to.
#pragma once

#include <censtau/cpp/text.hpp>

#include "core/model/frame.hpp"
#include "core/reading/settings.hpp"

namespace censtau::core {

/// A condition on rows, written as COLUMN=VALUE or COLUMN!=VALUE.
struct Condition {
  Condition(std::string_view text, const words::Header& header);

  std::string column;
  std::string value;
  bool equal = true;
};

/// The column that, by its name, says who each row is; empty if there is none.
std::string likely_id(const words::Header& header);

/// The columns that the settings refer to, as censtau_table_columns documents them.
Frame needed_columns(const words::Header& header, const ReadingSettings& settings);

}  // namespace censtau::core
