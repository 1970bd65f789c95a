#include "cli/output/streams.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <system_error>

#include "cli/usage_error.hpp"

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

std::string* gathered_output = nullptr;

[[noreturn]] void fail_to_write(const std::string& path, int error) {
  throw std::system_error(error, std::generic_category(), "cannot write " + path);
}

/// 0, or the error.
int write_whole(const std::filesystem::path& path, const char* mode, std::string_view text,
                bool durable) {
  std::FILE* file = std::fopen(path.c_str(), mode);
  if (file == nullptr) return errno;
  const bool written = std::fwrite(text.data(), 1, text.size(), file) == text.size() &&
                       std::fflush(file) == 0 && (!durable || fsync(fileno(file)) == 0);
  const int error = written ? 0 : errno;
  return std::fclose(file) != 0 && error == 0 ? errno : error;
}

}  // namespace

void check_writable(const std::string& path) {
  if (path.empty()) return;
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw UsageError("cannot write " + path + ": it is a folder");
  const std::filesystem::path place = std::filesystem::exists(path, ignored)
                                          ? std::filesystem::path(path)
                                          : std::filesystem::absolute(path).parent_path();
  if (access(place.c_str(), W_OK) != 0)
    throw UsageError(fmt::format("cannot write {}: {}", path, std::strerror(errno)));
}

void write_file(const std::string& path, std::string_view text) {
  // A device or a pipe cannot be replaced, only written to.
  if (std::filesystem::is_other(path)) {
    if (const int error = write_whole(path, "w", text, false)) fail_to_write(path, error);
    return;
  }
  const std::filesystem::path target = std::filesystem::weakly_canonical(path);
  const std::filesystem::path draft = fmt::format("{}.{}.part", target.string(), getpid());
  // An interrupt waits until the draft has been renamed or removed.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  int error = write_whole(draft, "wx", text, true);
  if (error == 0 && std::rename(draft.c_str(), target.c_str()) != 0) error = errno;
  if (error != 0 && error != EEXIST) static_cast<void>(std::remove(draft.c_str()));
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  if (error != 0) fail_to_write(path, error);
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  check_writable(path_);
  if (!path_.empty()) gathered_output = &text_;
}

OutputFile::~OutputFile() { gathered_output = nullptr; }

void OutputFile::commit() const {
  if (!path_.empty()) write_file(path_, text_);
}

void write_output(std::string_view text) {
  if (gathered_output != nullptr) return void(*gathered_output += text);
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    fail_to_write("the output", errno);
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
