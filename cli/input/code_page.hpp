// Guesses the encoding of text that is not UTF-8, and decodes it.
#pragma once

#include <string>
#include <string_view>

namespace censtau::cli {

bool is_utf8(std::string_view text);

/// The encoding of a file that declares none and is not UTF-8.
class CodePage {
 public:
  /// Guesses the encoding from the first text that is not UTF-8, and keeps that guess.
  void learn(std::string_view text);
  /// Text that is UTF-8 stays as it is.
  [[nodiscard]] std::string decode(std::string_view text) const;
  /// Describes the guess for the user; empty if none was needed.
  [[nodiscard]] std::string describe() const;

 private:
  std::string encoding_;
  /// Whether the file is UTF-8 apart from stray bytes, which are decoded one at a time.
  bool stray_bytes_ = false;
};

}  // namespace censtau::cli
