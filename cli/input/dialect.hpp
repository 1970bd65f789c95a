#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/input/code_page.hpp"

namespace censtau::cli {

/// How a file's table is laid out, as its first lines show.
struct Dialect {
  /// `given_delimiter` is 0 to have it found. The header is the first line that holds one of the
  /// `names`, or else the first that is as wide as the table. Without `has_header`, the columns are
  /// named by number.
  Dialect(std::string_view start, const std::string& file, char given_delimiter, bool has_header,
          const std::vector<std::string>& names, const CodePage& code_page);
  /// For a file that names its columns itself.
  explicit Dialect(std::vector<std::string> names) : delimiter(','), header(std::move(names)) {}

  char delimiter;
  std::vector<std::string> header;
  std::size_t header_line = 0;  // These three count what comes before.
  std::size_t body_line = 0;
  std::size_t body_offset = 0;
  bool row_names = false;  // R wrote a first column and no name for it.
};

}  // namespace censtau::cli
