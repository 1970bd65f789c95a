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

/// For bytes as they are, and hidden from child processes.
int open_file(const std::string& path, int flags, int mode = 0);
/// It is gone once it is closed, however the process ends.
int open_nameless_file(const std::string& folder);
void copy_rights(const std::string& path, int descriptor);
int flush_to_disk(int descriptor);

/// While there is one, an interrupt waits.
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
