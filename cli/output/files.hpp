// The files that the command writes. The path "-" is standard output.
#pragma once

#include <string>
#include <string_view>

namespace censtau::cli {

/// Fails now if a file could not be written later, or would take the place of the input or of the
/// other. Any of the three may be empty.
void check_destinations(const std::string& input, const std::string& output,
                        const std::string& report);

/// A file appears whole, with the mode that it had, or stays as it was. A stream is appended to.
void write_file(const std::string& path, std::string_view text);

}  // namespace censtau::cli
