#pragma once

#include <zlib.h>

#include <cstdio>
#include <memory>
#include <string>

namespace censtau::cli {

/// A file's bytes, decompressed if it is gzip. zlib's gzread is not used, because it silently drops
/// whatever follows the last member.
class Bytes {
 public:
  /// "-" is standard input. `name` is for messages.
  Bytes(const std::string& path, std::string name);
  Bytes(const Bytes&) = delete;
  Bytes& operator=(const Bytes&) = delete;
  ~Bytes();

  /// Returns how many bytes were read, which is fewer than `wanted` only at the end of the file.
  std::size_t read(char* into, std::size_t wanted);
  [[nodiscard]] bool packed() const { return is_gzip_; }

 private:
  std::size_t read_file(void* into, std::size_t wanted);
  bool refill();
  std::size_t unpack(char* into, std::size_t wanted);
  [[noreturn]] void fail(const char* cause) const;

  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::string buffer_;
  /// Its input is the bytes that have been read and not yet used, even if the file is not gzip.
  z_stream stream_{};
  bool is_gzip_ = false;
  bool between_members_ = false;
};

}  // namespace censtau::cli
