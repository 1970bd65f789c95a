#include "cli/output/streams.hpp"

#include <fmt/core.h>

#include <bit>
#include <cerrno>
#include <cstdio>
#include <system_error>

namespace censtau::cli {
namespace {

/// The length of the printable character that the text begins with; 0 if it begins with none.
std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7F ? 1 : 0;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) return 0;
  char32_t point = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    const auto next = static_cast<unsigned char>(text[i]);
    if (next >> 6 != 2) return 0;
    point = point << 6 | (next & 0x3FU);
  }
  const bool reorders =
      (point >= 0x202A && point <= 0x202E) || (point >= 0x2066 && point <= 0x2069);
  return point < 0xA0 || reorders ? 0 : length;
}

GrowingFile* gathered_output = nullptr;

}  // namespace

OutputFile::OutputFile(std::string path) {
  if (!path.empty()) gathered_output = &file_.emplace(std::move(path));
}

OutputFile::~OutputFile() { gathered_output = nullptr; }

void OutputFile::commit() const {
  if (file_) file_->commit();
}

void write_output(std::string_view text) {
  if (gathered_output != nullptr) return gathered_output->add(text);
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write the output");
  }
}

void write_message(std::string_view prefix, std::string_view text) {
  const std::string line = std::string(prefix) + printable(text, true) + "\n";
  static_cast<void>(std::fputs(line.c_str(), stderr));
}

std::string printable(std::string_view text, bool keep_line_ends) {
  std::string shown;
  while (!text.empty()) {
    const std::size_t length = keep_line_ends && text[0] == '\n' ? 1 : printable_length(text);
    shown += length > 0 ? std::string(text.substr(0, length))
                        : fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown;
}

}  // namespace censtau::cli
