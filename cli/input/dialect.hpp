#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/input/code_page.hpp"

namespace censtau::cli {

/// How a file's table is laid out, as its first lines show.
struct Dialect {
  /// `given_delimiter` is 0 to have it detected. The header is the first line with the most of the
  /// `names` or, if none has any, the first that fills over half of the table's width. Without
  /// `has_header`, the columns are named by number.
  Dialect(std::string_view start, const std::string& file, char given_delimiter, bool has_header,
          const std::vector<std::string>& names, const CodePage& code_page);
  /// For a file that names its columns itself.
  explicit Dialect(std::vector<std::string> names) : delimiter(','), header(std::move(names)) {}

  char delimiter;
  std::vector<std::string> header;
  /// These count the lines before the header, and the lines and bytes before the first row.
  std::size_t header_line = 0;
  std::size_t body_line = 0;
  std::size_t body_offset = 0;
  /// Whether the first column holds row names, for which R writes no name in the header.
  bool row_names = false;
};

}  // namespace censtau::cli
