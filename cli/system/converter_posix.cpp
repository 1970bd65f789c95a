#include <fmt/core.h>
#include <iconv.h>

#include <array>

#include "cli/system/converter.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {

struct Converter::Decoder {
  explicit Decoder(const std::string& encoding) : handle(iconv_open("UTF-8", encoding.c_str())) {
    if (reinterpret_cast<std::intptr_t>(handle) == -1)
      throw UsageError(fmt::format("there is no encoding '{}'", encoding));
  }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() { iconv_close(handle); }

  iconv_t handle;
};

Converter::Converter(const std::string& encoding) : decoder_(std::make_shared<Decoder>(encoding)) {}

std::size_t Converter::convert(std::string_view bytes, std::string& text) {
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  std::size_t out_left = 4 * in_left;
  text.resize(text.size() + out_left);
  char* out = text.data() + text.size() - out_left;
  if (in_left > 0) iconv(decoder_->handle, &in, &in_left, &out, &out_left);
  text.resize(text.size() - out_left);
  return bytes.size() - in_left;
}

void Converter::flush(std::string& text) {
  std::array<char, 16> held{};
  char* out = held.data();
  std::size_t room = held.size();
  iconv(decoder_->handle, nullptr, nullptr, &out, &room);
  text.append(held.data(), out);
}

}  // namespace censtau::cli
