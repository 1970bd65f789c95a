#include "cli/output/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <optional>
#include <system_error>

#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

namespace fs = std::filesystem;
using Status = std::optional<struct stat>;

Status status_of(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 ? Status(status) : std::nullopt;
}

/// `standard` is the descriptor that "-" means.
Status status_of(const std::string& path, int standard) {
  if (path == "-") return status_of(standard);
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? Status(status) : std::nullopt;
}

bool same_file(const Status& a, const Status& b) {
  return a && b && a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/// Where the path leads, even through a link to a file that is not there yet.
fs::path target_of(const std::string& path) {
  constexpr int kMostLinks = 40;
  std::error_code ignored;
  fs::path target = fs::absolute(path, ignored);
  for (int link = 0; link < kMostLinks && fs::is_symlink(target, ignored); ++link)
    target = target.parent_path() / fs::read_symlink(target, ignored);
  const fs::path canonical = fs::weakly_canonical(target, ignored);
  return canonical.empty() ? target : canonical;
}

/// A device, a pipe or a descriptor that the shell opened cannot be replaced, only written to.
bool is_stream(const std::string& path) {
  const Status status = status_of(path, STDOUT_FILENO);
  return path == "-" || path == "/dev/stdout" || path == "/dev/stderr" ||
         path.starts_with("/dev/fd/") || path.starts_with("/proc/") ||
         (status && !S_ISREG(status->st_mode));
}

/// This and the next three give 0, or the error.
int write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(descriptor, text.data(), text.size());
    if (written < 0 && errno != EINTR) return errno;
    text.remove_prefix(written < 0 ? 0 : static_cast<std::size_t>(written));
  }
  return 0;
}

int copy_all(int descriptor, int source) {
  std::string block(source < 0 ? 0 : 1 << 20, 0);
  for (off_t done = 0; source >= 0;) {
    const ssize_t got = pread(source, block.data(), block.size(), done);
    if (got <= 0) return got < 0 ? errno : 0;
    if (const int error = write_all(descriptor, {block.data(), static_cast<std::size_t>(got)}))
      return error;
    done += got;
  }
  return 0;
}

int append_to(const std::string& path, std::string_view text) {
  // The descriptor that is already open keeps its place in the file for whoever writes next.
  for (const int standard : {STDOUT_FILENO, STDERR_FILENO}) {
    if (path == "-" || same_file(status_of(path, standard), status_of(standard)))
      return write_all(standard, text);
  }
  const int descriptor = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const int error = write_all(descriptor, text);
  return close(descriptor) != 0 && error == 0 ? errno : error;
}

/// Writes a draft beside the file and renames it; or without a text, only tries the draft. The
/// text follows what the descriptor `earlier` holds.
int replace(const std::string& path, std::optional<std::string_view> text, int earlier = -1) {
  const fs::path target = target_of(path);
  const fs::path draft = target.parent_path() / fmt::format(".censtau.{}.part", getpid());
  const Status before = status_of(target, STDOUT_FILENO);
  if (before ? access(target.c_str(), W_OK) != 0 : errno != ENOENT) return errno;
  // An interrupt waits until the draft has been renamed or removed.
  sigset_t all;
  sigset_t blocked;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &blocked);
  const int descriptor =
      open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, before ? 0600 : 0666);
  int error = descriptor < 0 ? errno : copy_all(descriptor, earlier);
  if (error == 0) error = write_all(descriptor, text.value_or(""));
  if (error == 0 && before) {
    // Only root can keep another's file theirs. If not even its group can be kept, no other group
    // inherits that one's rights.
    const bool grouped = fchown(descriptor, before->st_uid, before->st_gid) == 0 ||
                         fchown(descriptor, static_cast<uid_t>(-1), before->st_gid) == 0;
    static_cast<void>(fchmod(descriptor, before->st_mode & (grouped ? 0777 : 0707)));
  }
  if (error == 0 && text && fsync(descriptor) != 0) error = errno;
  if (descriptor >= 0 && close(descriptor) != 0 && error == 0) error = errno;
  if (error == 0 && text && rename(draft.c_str(), target.c_str()) != 0) error = errno;
  if (descriptor >= 0 && (error != 0 || !text)) unlink(draft.c_str());
  pthread_sigmask(SIG_SETMASK, &blocked, nullptr);
  return error;
}

void require_written(int error, const std::string& path) {
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot write " + path);
}

void check_destination(const std::string& path, const Status& input) {
  if (path.empty()) return;
  const Status status = status_of(path, STDOUT_FILENO);
  if (status && S_ISREG(status->st_mode) && same_file(status, input))
    throw UsageError(path + " is the input file");
  if ((status && S_ISDIR(status->st_mode)) || path.ends_with('/'))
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
    check_destination(path, status_of(input, STDIN_FILENO));
  if (output.empty() || report.empty() || (is_stream(output) && is_stream(report) && output != "-"))
    return;
  if (same_file(status_of(output, STDOUT_FILENO), status_of(report, STDOUT_FILENO)) ||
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
    std::string name = target_of(path_).parent_path() / ".censtau.XXXXXX";
    earlier_ = mkstemp(name.data());
    require_written(earlier_ < 0 ? errno : 0, path_);
    unlink(name.c_str());
  }
  require_written(earlier_ < 0 ? append_to(path_, text_) : write_all(earlier_, text_), path_);
  text_.clear();
}

void GrowingFile::commit() const {
  earlier_ < 0 ? write_file(path_, text_) : require_written(replace(path_, text_, earlier_), path_);
}

}  // namespace censtau::cli
