#pragma once

#include <zlib.h>

#include <cstdio>
#include <memory>
#include <string>

namespace censtau::cli {

/// A file's bytes, unpacked if it is gzip. zlib's own file reader would drop whatever follows the
/// last member in silence.
class Bytes {
 public:
  /// "-" is standard input. `name` is for messages.
  Bytes(const std::string& path, std::string name);
  Bytes(const Bytes&) = delete;
  Bytes& operator=(const Bytes&) = delete;
  ~Bytes();

  /// Gives fewer than `wanted` only at the end.
  std::size_t read(char* into, std::size_t wanted);
  [[nodiscard]] bool packed() const { return packed_; }

 private:
  std::size_t read_file(void* into, std::size_t wanted);
  bool refill();
  std::size_t unpack(char* into, std::size_t wanted);
  [[noreturn]] void fail(const char* cause) const;

  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::string buffer_;
  z_stream stream_{};  // Its input is what has been read and not yet used, packed or not.
  bool packed_ = false;
  bool between_members_ = false;
};

}  // namespace censtau::cli
