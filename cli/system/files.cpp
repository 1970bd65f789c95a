#include "cli/system/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <optional>
#include <system_error>

#include "cli/system/descriptors.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

namespace fs = std::filesystem;
using Status = std::optional<FileStatus>;

/// `standard` is the descriptor that "-" means.
Status status_named(const std::string& path, int standard) {
  return path == "-" ? status_of(standard) : status_of(path);
}

bool same_file(const Status& a, const Status& b) {
  return a && b && a->device == b->device && a->number == b->number;
}

// On Windows a path's own conversions from and to `char` do not take it as UTF-8.
fs::path path_of(const std::string& name) { return std::u8string(name.begin(), name.end()); }

std::string name_of(const fs::path& path) {
  const std::u8string name = path.u8string();
  return {name.begin(), name.end()};
}

/// Where the path leads, even through a link to a file that is not there yet.
fs::path target_of(const std::string& path) {
  constexpr int kMostLinks = 40;
  std::error_code ignored;
  fs::path target = fs::absolute(path_of(path), ignored);
  for (int link = 0; link < kMostLinks && fs::is_symlink(target, ignored); ++link)
    target = target.parent_path() / fs::read_symlink(target, ignored);
  const fs::path canonical = fs::weakly_canonical(target, ignored);
  return canonical.empty() ? target : canonical;
}

/// A device, a pipe or a descriptor that the shell opened cannot be replaced, only written to.
bool is_stream(const std::string& path) {
  const Status status = status_named(path, STDOUT_FILENO);
  return path == "-" || path == "/dev/stdout" || path == "/dev/stderr" ||
         path.starts_with("/dev/fd/") || path.starts_with("/proc/") || (status && !status->regular);
}

/// This and the next three functions return 0, or the value of errno.
int write_all(int descriptor, std::string_view text) {
  constexpr std::size_t kLongestWrite = 1 << 30;
  while (!text.empty()) {
    const ssize_t written =
        write(descriptor, text.data(), static_cast<unsigned>(std::min(text.size(), kLongestWrite)));
    if (written < 0 && errno != EINTR) return errno;
    text.remove_prefix(written < 0 ? 0 : static_cast<std::size_t>(written));
  }
  return 0;
}

int copy_all(int descriptor, int source) {
  constexpr unsigned kBlock = 1 << 20;
  if (source < 0) return 0;
  if (lseek(source, 0, SEEK_SET) < 0) return errno;
  for (std::string block(kBlock, 0);;) {
    const ssize_t got = read(source, block.data(), kBlock);
    if (got <= 0) return got < 0 ? errno : 0;
    if (const int error = write_all(descriptor, {block.data(), static_cast<std::size_t>(got)}))
      return error;
  }
}

int append_to(const std::string& path, std::string_view text) {
  // The descriptor that is already open keeps its place in the file for whoever writes next.
  for (const int standard : {STDOUT_FILENO, STDERR_FILENO}) {
    if (path == "-" || same_file(status_named(path, standard), status_of(standard)))
      return write_all(standard, text);
  }
  const int descriptor = open_file(path, O_WRONLY | O_APPEND);
  if (descriptor < 0) return errno;
  const int error = write_all(descriptor, text);
  return close(descriptor) != 0 && error == 0 ? errno : error;
}

/// Writes a draft beside the file and renames it over the file. Without a `text`, it only checks
/// that the draft can be written. The text follows the contents of the descriptor `earlier`.
int replace(const std::string& path, std::optional<std::string_view> text, int earlier = -1) {
  const std::string target = name_of(target_of(path));
  const fs::path draft =
      path_of(target).replace_filename(fmt::format(".censtau.{}.part", getpid()));
  const Status before = status_of(target);
  if (before ? access(target.c_str(), W_OK) != 0 : errno != ENOENT) return errno;
  const HeldInterrupts until_the_draft_is_gone;
  const int descriptor =
      open_file(name_of(draft), O_WRONLY | O_CREAT | O_EXCL, before ? 0600 : 0666);
  if (descriptor < 0) return errno;
  int error = copy_all(descriptor, earlier);
  if (error == 0) error = write_all(descriptor, text.value_or(""));
  if (error == 0 && before) copy_rights(target, descriptor);
  if (error == 0 && text && flush_to_disk(descriptor) != 0) error = errno;
  if (close(descriptor) != 0 && error == 0) error = errno;
  std::error_code renaming;
  if (error == 0 && text) fs::rename(draft, path_of(target), renaming);
  if (renaming) error = renaming.default_error_condition().value();
  if (error != 0 || !text) fs::remove(draft, renaming);
  return error;
}

void require_written(int error, const std::string& path) {
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot write " + path);
}

void check_destination(const std::string& path, const Status& input) {
  if (path.empty()) return;
  const Status status = status_named(path, STDOUT_FILENO);
  if (status && status->regular && same_file(status, input))
    throw UsageError(path + " is the input file");
  if ((status && status->folder) || path.ends_with('/'))
    throw UsageError("cannot write " + path + ": it is a folder");
  int error = 0;
  if (!is_stream(path)) {
    error = replace(path, std::nullopt);
  } else if (!same_file(status, status_of(STDOUT_FILENO)) && access(path.c_str(), W_OK) != 0) {
    error = errno;
  }
  if (error != 0) throw UsageError(fmt::format("cannot write {}: {}", path, std::strerror(error)));
}

}  // namespace

void check_destinations(const std::string& input, const std::string& output,
                        const std::string& report) {
  for (const std::string& path : {output, report})
    check_destination(path, status_named(input, STDIN_FILENO));
  if (output.empty() || report.empty() || (is_stream(output) && is_stream(report) && output != "-"))
    return;
  if (same_file(status_named(output, STDOUT_FILENO), status_named(report, STDOUT_FILENO)) ||
      target_of(output) == target_of(report))
    throw UsageError("--output and --report are the same file");
}

void write_file(const std::string& path, std::string_view text) {
  require_written(is_stream(path) ? append_to(path, text) : replace(path, text), path);
}

GrowingFile::~GrowingFile() {
  if (earlier_ >= 0) close(earlier_);
}

void GrowingFile::add(std::string_view text) {
  constexpr std::size_t kMostHeld = 8 << 20;
  if ((text_ += text).size() < kMostHeld) return;
  if (earlier_ < 0 && !is_stream(path_)) {
    earlier_ = open_nameless_file(name_of(target_of(path_).parent_path()));
    require_written(earlier_ < 0 ? errno : 0, path_);
  }
  require_written(earlier_ < 0 ? append_to(path_, text_) : write_all(earlier_, text_), path_);
  text_.clear();
}

void GrowingFile::commit() const {
  earlier_ < 0 ? write_file(path_, text_) : require_written(replace(path_, text_, earlier_), path_);
}

}  // namespace censtau::cli
