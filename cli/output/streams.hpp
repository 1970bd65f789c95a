#pragma once

#include <string>
#include <string_view>

namespace censtau::cli {

/// Writes to standard output, and fails if that does.
void write_output(std::string_view text);

/// Writes a line to standard error, without control codes.
void write_message(std::string_view prefix, std::string_view text);

/// The text with anything that a terminal would obey, and any bytes that are not UTF-8, spelled
/// out.
std::string printable(std::string_view text, bool keep_line_ends = false);

}  // namespace censtau::cli
