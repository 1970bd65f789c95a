// The library's table of estimators, as the command reads it.
#pragma once

#include <censtau/censtau.hpp>

namespace censtau::cli {

/// One row of a frame that is all text.
using Entry = std::map<std::string, std::string>;

inline std::vector<Entry> entries_of(const Frame& frame) {
  std::vector<Entry> entries(frame.rows);
  for (const auto& [name, texts] : frame.texts) {
    for (std::size_t row = 0; row < frame.rows; ++row) entries[row][name] = texts[row];
  }
  return entries;
}

}  // namespace censtau::cli
