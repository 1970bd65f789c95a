#include <fcntl.h>
#include <fmt/core.h>
#include <io.h>
#include <windows.h>

#include <cerrno>

#include "cli/system/descriptors.hpp"

namespace censtau::cli {
namespace {

FileStatus from_handle(HANDLE file) {
  BY_HANDLE_FILE_INFORMATION about{};
  if (GetFileType(file) != FILE_TYPE_DISK || GetFileInformationByHandle(file, &about) == 0)
    return {0, reinterpret_cast<std::uintptr_t>(file), false, false};
  const bool folder = (about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
  return {about.dwVolumeSerialNumber,
          std::uint64_t{about.nFileIndexHigh} << 32 | about.nFileIndexLow, !folder, folder};
}

}  // namespace

std::optional<FileStatus> status_of(int descriptor) {
  const std::intptr_t file = _get_osfhandle(descriptor);
  return file < 0 ? std::nullopt : std::optional(from_handle(reinterpret_cast<HANDLE>(file)));
}

std::optional<FileStatus> status_of(const std::string& path) {
  HANDLE file = CreateFileA(path.c_str(), 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                            nullptr, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
  if (file == INVALID_HANDLE_VALUE) {
    errno = GetLastError() == ERROR_ACCESS_DENIED ? EACCES : ENOENT;
    return std::nullopt;
  }
  const FileStatus status = from_handle(file);
  CloseHandle(file);
  return status;
}

int open_file(const std::string& path, int flags, int mode) {
  return _open(path.c_str(), flags | O_BINARY | O_NOINHERIT, mode & 0600);
}

int open_nameless_file(const std::string& folder) {
  static int files_opened = 0;
  return open_file(fmt::format("{}/.censtau.{}.{}", folder, GetCurrentProcessId(), ++files_opened),
                   O_RDWR | O_CREAT | O_EXCL | O_TEMPORARY, 0600);
}

// A new file takes its folder's rights.
void copy_rights(const std::string& /*path*/, int /*descriptor*/) {}

int flush_to_disk(int descriptor) { return _commit(descriptor); }

void HeldInterrupts::hold(bool held) { SetConsoleCtrlHandler(nullptr, held ? TRUE : FALSE); }

// Other readers could not open a file that is deleted on closing, so on Windows such input must be
// a regular file.
int open_scratch_file(std::string& /*path*/) {
  errno = ENOTSUP;
  return -1;
}

}  // namespace censtau::cli
