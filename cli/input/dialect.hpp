#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace censtau::cli {

/// How a file's table is laid out, as its first lines show.
struct Dialect {
  /// `delimiter` is 0 to have it found. The header is the first line that holds one of the `names`,
  /// or else the first that is as wide as the table.
  Dialect(std::string_view start, const std::string& file, char given_delimiter,
          const std::vector<std::string>& names);

  char delimiter;
  std::vector<std::string> header;
  std::size_t header_line = 0;  // These three count what comes before.
  std::size_t body_line = 0;
  std::size_t body_offset = 0;
  bool row_names = false;  // R wrote a first column and no name for it.
};

}  // namespace censtau::cli
