// Where POSIX and Windows treat files differently. A failure leaves its cause in errno.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace censtau::cli {

struct FileStatus {
  std::uint64_t device;
  std::uint64_t number;
  bool regular;
  bool folder;
};

std::optional<FileStatus> status_of(int descriptor);
std::optional<FileStatus> status_of(const std::string& path);

/// Opens a file in binary mode, and so that child processes do not inherit it.
int open_file(const std::string& path, int flags, int mode = 0);
/// Opens a temporary file that disappears when it is closed, however the process ends.
int open_nameless_file(const std::string& folder);
void copy_rights(const std::string& path, int descriptor);
int flush_to_disk(int descriptor);

/// Holds back interrupts for as long as the object lives.
class HeldInterrupts {
 public:
  HeldInterrupts() { hold(true); }
  HeldInterrupts(const HeldInterrupts&) = delete;
  HeldInterrupts& operator=(const HeldInterrupts&) = delete;
  ~HeldInterrupts() { hold(false); }

 private:
  static void hold(bool held);
};

/// A file that others can open by a path. On Linux it is in memory, so that no copy of a cohort is
/// left on a disk.
int open_scratch_file(std::string& path);

}  // namespace censtau::cli
