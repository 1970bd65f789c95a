#include "cli/input/records.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#include "cli/input/text.hpp"

namespace censtau::cli {

bool RecordScanner::blank() const {
  return std::all_of(fields_.begin(), fields_.end(),
                     [](std::string_view field) { return field.empty(); });
}

void RecordScanner::skip_spaces() {
  while (at_ < text_.size() && (text_[at_] == ' ' || (text_[at_] == '\t' && delimiter_ != '\t')))
    ++at_;
}

std::size_t RecordScanner::field_end(std::size_t from) const {
  if (delimiter_ == kWideSpace) {
    const std::string_view line = text_.substr(0, text_.find_first_of("\r\n", from));
    return std::min(line.size(), line.find("  ", from));
  }
  // Eight bytes at a time: the lowest flagged byte is the first delimiter or control character.
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  while (std::endian::native == std::endian::little && from + 8 <= text_.size()) {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, text_.data() + from, 8);
    const std::uint64_t apart = bytes ^ (kOnes * static_cast<unsigned char>(delimiter_));
    const std::uint64_t flags =
        (((apart - kOnes) & ~apart) | ((bytes - kOnes * 14) & ~bytes)) & (kOnes << 7);
    from += static_cast<std::size_t>(std::countr_zero(flags)) / 8;
    if (flags != 0) break;
  }
  while (from < text_.size() && text_[from] != delimiter_ && text_[from] != '\n' &&
         text_[from] != '\r')
    ++from;
  return from;
}

std::string_view RecordScanner::quoted_field() {
  const std::size_t begin = ++at_;
  bool doubled = false;
  for (; at_ < text_.size(); ++at_) {
    const char following = at_ + 1 < text_.size() ? text_[at_ + 1] : '\0';
    if (text_[at_] == '"' && following != '"') break;
    line_ += text_[at_] == '\n' || (text_[at_] == '\r' && following != '\n') ? 1 : 0;
    doubled = doubled || text_[at_] == '"';
    at_ += text_[at_] == '"' ? 1 : 0;
  }
  std::string_view field = text_.substr(begin, at_ - begin);
  if (at_ == text_.size()) {
    fault_ = "a quote is never closed";
    return field;
  }
  const std::size_t end = field_end(++at_);
  if (!trim(text_.substr(at_, end - at_)).empty()) fault_ = "there is text after a closing quote";
  at_ = end;
  if (doubled) {
    std::string& plain = unquoted_.emplace_back();
    for (std::size_t i = 0; i < field.size(); i += field[i] == '"' ? 2 : 1) plain += field[i];
    field = plain;
  }
  return trim(field);
}

std::string_view RecordScanner::plain_field() {
  const std::size_t begin = at_;
  at_ = field_end(at_);
  // An interval such as (6,7] is one value, even without quotes.
  if (at_ < text_.size() && text_[at_] == delimiter_ &&
      (text_[begin] == '(' || text_[begin] == '[') &&
      text_.substr(begin, at_ - begin).find_first_of(")]") == std::string_view::npos) {
    const std::size_t end = field_end(at_ + 1);
    const std::string_view rest = trim(text_.substr(at_ + 1, end - at_ - 1));
    if ((rest.ends_with(')') || rest.ends_with(']')) &&
        rest.find_first_of("([\"") == std::string_view::npos)
      at_ = end;
  }
  const std::string_view field = text_.substr(begin, at_ - begin);
  const auto plain = [](char c) { return c > ' ' && c < '\x7F'; };
  return field.empty() || (plain(field.front()) && plain(field.back())) ? field : trim(field);
}

bool RecordScanner::next() {
  if (at_ >= text_.size()) return false;
  const std::size_t begin = at_;
  record_line_ = line_;
  fault_ = nullptr;
  fields_.clear();
  if (!unquoted_.empty()) unquoted_.clear();
  for (;; ++at_) {
    skip_spaces();
    const bool at_end = at_ == text_.size() || text_[at_] == '\n' || text_[at_] == '\r';
    if (at_end && (delimiter_ == ' ' || delimiter_ == kWideSpace) && !fields_.empty()) break;
    const std::string_view field = !at_end && text_[at_] == '"' ? quoted_field() : plain_field();
    if (fields_.size() <= kMostColumns) fields_.push_back(field);
    if (at_ == text_.size() || text_[at_] != (delimiter_ == kWideSpace ? ' ' : delimiter_)) break;
  }
  if (fields_.size() > kMostColumns) fault_ = "there are more than the limit of 100,000 columns";
  if (at_ - begin > kLongestLine && fault_ == nullptr)
    fault_ = "the line is longer than the limit of 1 MiB";
  at_ = std::min(text_.size(), at_ + (text_.substr(at_).starts_with("\r\n") ? 2 : 1));
  ++line_;
  return true;
}

std::size_t whole_records(std::string_view text, char delimiter) {
  // A last carriage return may be half of a line end.
  if (text.ends_with('\r')) text.remove_suffix(1);
  if (text.find('"') == std::string_view::npos) return text.find_last_of("\r\n") + 1;
  std::size_t length = 0;
  for (RecordScanner scanner(text, delimiter); scanner.next() && scanner.offset() < text.size();) {
    length = scanner.offset();
  }
  return length;
}

}  // namespace censtau::cli
