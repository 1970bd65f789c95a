// Text that is not UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace censtau::cli {

bool is_utf8(std::string_view text);

/// What the text of a file that declares no encoding is in, where it is not UTF-8.
class CodePage {
 public:
  /// Guesses, from the first text that is not UTF-8.
  void learn(std::string_view text);
  /// Text that is UTF-8 stays as it is.
  [[nodiscard]] std::string decode(std::string_view text) const;
  /// Empty until a guess has been needed.
  [[nodiscard]] std::string describe() const;

 private:
  std::string encoding_;
  bool stray_bytes_ = false;  // The file is UTF-8 but for these.
};

}  // namespace censtau::cli
