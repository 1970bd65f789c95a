#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace censtau::cli {

/// Converts text from a named encoding to UTF-8.
class Converter {
 public:
  /// Fails if there is no such encoding.
  explicit Converter(const std::string& encoding);

  /// Appends as much as converts, and returns how many bytes that was.
  std::size_t convert(std::string_view bytes, std::string& text);
  /// Appends any letter that the decoder held back in case an accent followed it.
  void flush(std::string& text);

 private:
  struct Decoder;
  std::shared_ptr<Decoder> decoder_;
};

}  // namespace censtau::cli
