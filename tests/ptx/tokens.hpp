// The words and signs of a PTX module.
#pragma once

#include <algorithm>
#include <cctype>

#include "tests/ptx/kernel.hpp"

namespace ptx {

class Tokens {
 public:
  Tokens(std::string_view text, std::size_t at)
      : text_(text), at_(at), line_(1 + std::count(text.begin(), text.begin() + at, '\n')) {
    take();
  }

  [[nodiscard]] std::string_view peek() const { return next_; }
  [[nodiscard]] u32 line() const { return line_; }

  std::string_view take() {
    const std::string_view taken = next_;
    for (; at_ < text_.size(); ++at_) {
      if (text_.substr(at_, 2) == "//") at_ = text_.find('\n', at_);
      if (!std::isspace(text_[at_])) break;
      line_ += text_[at_] == '\n';
    }
    std::size_t end = at_;
    while (end < text_.size() && in_word(text_[end])) ++end;
    next_ = text_.substr(at_, std::max(end, at_ + 1) - at_);
    at_ += next_.size();
    return taken;
  }

  bool accept(std::string_view token) { return next_ == token && (take(), true); }

  void expect(std::string_view token) {
    if (!accept(token)) fail("expected " + std::string(token) + ", not " + std::string(next_));
  }

  /// Doubles are written as their bits, after 0d.
  u64 number() {
    const bool negative = accept("-");
    std::string word(take());
    if (word.ends_with('U')) word.pop_back();
    if (word.starts_with("0d")) word[1] = 'x';
    char* end = nullptr;
    const u64 value = std::strtoull(word.c_str(), &end, 0);
    if (word.empty() || *end != 0) fail("unknown operand " + word);
    return negative ? -value : value;
  }

  [[noreturn]] void fail(const std::string& what) const {
    die("PTX line " + std::to_string(line_) + ": " + what);
  }

 private:
  static bool in_word(char c) {
    return std::isalnum(c) || c == '_' || c == '$' || c == '%' || c == '.';
  }

  std::string_view text_;
  std::size_t at_;
  u32 line_;
  std::string_view next_;
};

}  // namespace ptx
