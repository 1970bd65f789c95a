#pragma once

#include <iconv.h>

#include <string>
#include <string_view>
#include <vector>

#include "cli/input/bytes.hpp"

namespace censtau::cli {

/// A file's text: decompressed, in UTF-8 if it declares another encoding, and without a byte-order
/// mark. Files of other programs are recognised and refused.
class Source {
 public:
  /// "-" is standard input. `encoding` may be empty.
  Source(const std::string& path, const std::string& encoding);
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source();

  /// Appends the next few megabytes, and returns whether there may be more.
  bool read(std::string& text);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// What was found, such as "gzip".
  [[nodiscard]] const std::vector<std::string>& traits() const { return traits_; }

 private:
  bool read_raw(std::string& bytes);
  void convert(std::string& text, bool last);

  std::string name_;
  Bytes file_;
  std::string encoding_;
  iconv_t converter_ = nullptr;
  std::string pending_;  // Read, and not yet handed on.
  bool more_ = true;
  bool at_start_ = true;
  std::vector<std::string> traits_;
};

bool is_utf8(std::string_view text);

/// The text itself if it is UTF-8, and otherwise read as Windows-1252.
std::string as_utf8(std::string_view text);

}  // namespace censtau::cli
