#include "cli/input/bytes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "cli/usage_error.hpp"

namespace censtau::cli {

Bytes::Bytes(const std::string& path, std::string name)
    : name_(std::move(name)),
      file_(path == "-" ? stdin : std::fopen(path.c_str(), "rb"),
            [](std::FILE* file) { return file == stdin ? 0 : std::fclose(file); }),
      buffer_(std::size_t{1} << 16, '\0') {
  if (!file_) throw UsageError(fmt::format("cannot open {}: {}", name_, std::strerror(errno)));
  constexpr int kGzipOnly = MAX_WBITS + 16;
  is_gzip_ = refill() && buffer_.starts_with("\x1F\x8B");
  if (is_gzip_ && inflateInit2(&stream_, kGzipOnly) != Z_OK) throw std::bad_alloc();
}

Bytes::~Bytes() {
  if (is_gzip_) inflateEnd(&stream_);
}

void Bytes::fail(const char* cause) const {
  throw UsageError(fmt::format("cannot read {}: {}", name_, cause));
}

std::size_t Bytes::read_file(void* into, std::size_t wanted) {
  const std::size_t got = std::fread(into, 1, wanted, file_.get());
  if (std::ferror(file_.get()) != 0) fail(std::strerror(errno));
  return got;
}

bool Bytes::refill() {
  stream_.next_in = reinterpret_cast<Bytef*>(buffer_.data());
  stream_.avail_in = static_cast<uInt>(read_file(buffer_.data(), buffer_.size()));
  return stream_.avail_in > 0;
}

std::size_t Bytes::unpack(char* into, std::size_t wanted) {
  constexpr const char* kDamaged = "the compressed data is damaged or cut short";
  stream_.next_out = reinterpret_cast<Bytef*>(into);
  stream_.avail_out = static_cast<uInt>(wanted);
  while (stream_.avail_out > 0) {
    const bool more = stream_.avail_in > 0 || refill();
    if (between_members_ && !more) break;
    // Tapes and some archivers pad with zeros.
    if (between_members_ && *stream_.next_in == 0) {
      ++stream_.next_in;
      --stream_.avail_in;
      continue;
    }
    if (between_members_ && *stream_.next_in != 0x1F)
      fail("other bytes follow the compressed data");
    const int status = inflate(&stream_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) fail(kDamaged);
    between_members_ = status == Z_STREAM_END;
    if (between_members_) inflateReset(&stream_);
  }
  return wanted - stream_.avail_out;
}

std::size_t Bytes::read(char* into, std::size_t wanted) {
  if (is_gzip_) return unpack(into, wanted);
  const std::size_t held = std::min<std::size_t>(wanted, stream_.avail_in);
  std::copy_n(stream_.next_in, held, into);
  stream_.next_in += held;
  stream_.avail_in -= static_cast<uInt>(held);
  return held + read_file(into + held, wanted - held);
}

}  // namespace censtau::cli
