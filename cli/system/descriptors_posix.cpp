#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>

#include "cli/system/descriptors.hpp"

namespace censtau::cli {
namespace {

FileStatus from_stat(const struct stat& status) {
  return {static_cast<std::uint64_t>(status.st_dev), status.st_ino, S_ISREG(status.st_mode),
          S_ISDIR(status.st_mode)};
}

}  // namespace

std::optional<FileStatus> status_of(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 ? std::optional(from_stat(status)) : std::nullopt;
}

std::optional<FileStatus> status_of(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? std::optional(from_stat(status)) : std::nullopt;
}

int open_file(const std::string& path, int flags, int mode) {
  return open(path.c_str(), flags | O_CLOEXEC, mode);
}

int open_nameless_file(const std::string& folder) {
  std::string name = folder + "/.censtau.XXXXXX";
  const int descriptor = mkstemp(name.data());
  if (descriptor >= 0) unlink(name.c_str());
  return descriptor;
}

// Only root can give the new file another user as its owner. If the group cannot be kept either,
// its permissions are dropped, so that a different group does not gain them.
void copy_rights(const std::string& path, int descriptor) {
  struct stat before {};
  if (stat(path.c_str(), &before) != 0) return;
  const bool grouped = fchown(descriptor, before.st_uid, before.st_gid) == 0 ||
                       fchown(descriptor, static_cast<uid_t>(-1), before.st_gid) == 0;
  static_cast<void>(fchmod(descriptor, before.st_mode & (grouped ? 0777 : 0707)));
}

int flush_to_disk(int descriptor) { return fsync(descriptor); }

void HeldInterrupts::hold(bool held) {
  thread_local sigset_t before;
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, held ? &all : &before, held ? &before : nullptr);
}

int open_scratch_file(std::string& path) {
#ifdef __linux__
  const int descriptor = memfd_create("table", MFD_CLOEXEC);
  path = "/proc/self/fd/" + std::to_string(descriptor);
#else
  const int descriptor = open_nameless_file(std::filesystem::temp_directory_path());
  path = "/dev/fd/" + std::to_string(descriptor);
#endif
  return descriptor;
}

}  // namespace censtau::cli
