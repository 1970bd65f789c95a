#pragma once

#include <censtau/cpp/layout.hpp>
#include <optional>
#include <string>
#include <string_view>

#include "cli/system/files.hpp"

namespace censtau::cli {

/// While this object lives, write_output sends its text to the file. An empty path changes nothing.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void commit() const;

 private:
  std::optional<GrowingFile> file_;
};

/// Writes to standard output, and fails if that does.
void write_output(std::string_view text);

/// Writes a line to standard error, without control codes.
void write_message(std::string_view prefix, std::string_view text);

using words::printable;

}  // namespace censtau::cli
