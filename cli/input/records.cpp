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
  while (position_ < text_.size() &&
         (text_[position_] == ' ' || (text_[position_] == '\t' && delimiter_ != '\t')))
    ++position_;
}

/// The position of the next delimiter or line end, or else the end of the text. Quotes are ignored.
std::size_t RecordScanner::field_end(std::size_t from) const {
  if (delimiter_ == kWideSpace) {
    const std::string_view line = text_.substr(0, text_.find_first_of("\r\n", from));
    return std::min(line.size(), line.find("  ", from));
  }
  // Eight bytes are searched at a time. For k up to 128, (b - k) & ~b has its top bit set exactly
  // if the byte b is below k. With k = 1 that finds the delimiter, which the XOR has made 0, and
  // with k = 14 it finds '\n', '\r' and lower control characters. A borrow can set a false flag
  // only above a true one, so the lowest flag is true, and the loop below goes on from there.
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  while (std::endian::native == std::endian::little && from + 8 <= text_.size()) {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, text_.data() + from, 8);
    const std::uint64_t xor_delimiter = bytes ^ (kOnes * static_cast<unsigned char>(delimiter_));
    const std::uint64_t flags =
        (((xor_delimiter - kOnes) & ~xor_delimiter) | ((bytes - kOnes * 14) & ~bytes)) &
        (kOnes << 7);
    // With no flag there are 64 trailing zeros, so this skips all eight bytes.
    from += static_cast<std::size_t>(std::countr_zero(flags)) / 8;
    if (flags != 0) break;
  }
  while (from < text_.size() && text_[from] != delimiter_ && text_[from] != '\n' &&
         text_[from] != '\r')
    ++from;
  return from;
}

/// Reads from an opening quote to the field's end. Between the quotes, "" stands for one quote, and
/// delimiters and line ends are part of the value.
std::string_view RecordScanner::quoted_field() {
  const std::size_t begin = ++position_;
  bool has_doubled_quote = false;
  for (; position_ < text_.size(); ++position_) {
    const char following = position_ + 1 < text_.size() ? text_[position_ + 1] : '\0';
    if (text_[position_] == '"' && following != '"') break;
    // CRLF counts as one line end, at its LF.
    line_ += text_[position_] == '\n' || (text_[position_] == '\r' && following != '\n') ? 1 : 0;
    has_doubled_quote = has_doubled_quote || text_[position_] == '"';
    position_ += text_[position_] == '"' ? 1 : 0;
  }
  std::string_view field = text_.substr(begin, position_ - begin);
  if (position_ == text_.size()) {
    fault_ = "a quote is never closed";
    return field;
  }
  const std::size_t end = field_end(++position_);
  if (!trim(text_.substr(position_, end - position_)).empty())
    fault_ = "there is text after a closing quote";
  position_ = end;
  if (has_doubled_quote) {
    // The value is no longer a part of the text, so it is copied. A deque leaves the record's
    // earlier copies in place as it grows.
    std::string& unescaped = unquoted_.emplace_back();
    for (std::size_t i = 0; i < field.size(); i += field[i] == '"' ? 2 : 1) unescaped += field[i];
    field = unescaped;
  }
  return trim(field);
}

std::string_view RecordScanner::plain_field() {
  const std::size_t begin = position_;
  position_ = field_end(position_);
  // An interval such as (6,7] is one value, even without quotes. So a field that opens a bracket
  // and does not close it is joined to the next field, if that one closes it.
  if (position_ < text_.size() && text_[position_] == delimiter_ &&
      (text_[begin] == '(' || text_[begin] == '[') &&
      text_.substr(begin, position_ - begin).find_first_of(")]") == std::string_view::npos) {
    const std::size_t end = field_end(position_ + 1);
    const std::string_view rest = trim(text_.substr(position_ + 1, end - position_ - 1));
    if ((rest.ends_with(')') || rest.ends_with(']')) &&
        rest.find_first_of("([\"") == std::string_view::npos)
      position_ = end;
  }
  const std::string_view field = text_.substr(begin, position_ - begin);
  // Most fields begin and end with visible ASCII, and so can skip the slower trim().
  const auto is_visible_ascii = [](char c) { return c > ' ' && c < '\x7F'; };
  return field.empty() || (is_visible_ascii(field.front()) && is_visible_ascii(field.back()))
             ? field
             : trim(field);
}

bool RecordScanner::next() {
  if (position_ >= text_.size()) return false;
  const std::size_t begin = position_;
  record_line_ = line_;
  fault_ = nullptr;
  fields_.clear();
  if (!unquoted_.empty()) unquoted_.clear();
  for (;; ++position_) {
    skip_spaces();
    const bool at_end =
        position_ == text_.size() || text_[position_] == '\n' || text_[position_] == '\r';
    // Where spaces are the delimiter, those at the end of a line do not begin another field.
    if (at_end && (delimiter_ == ' ' || delimiter_ == kWideSpace) && !fields_.empty()) break;
    const std::string_view field =
        !at_end && text_[position_] == '"' ? quoted_field() : plain_field();
    // One field past the limit is kept, which shows below that the limit was passed.
    if (fields_.size() <= kMostColumns) fields_.push_back(field);
    if (position_ == text_.size() ||
        text_[position_] != (delimiter_ == kWideSpace ? ' ' : delimiter_))
      break;
  }
  if (fields_.size() > kMostColumns) fault_ = "there are more than the limit of 100,000 columns";
  if (position_ - begin > kLongestLine && fault_ == nullptr)
    fault_ = "the line is longer than the limit of 1 MiB";
  position_ =
      std::min(text_.size(), position_ + (text_.substr(position_).starts_with("\r\n") ? 2 : 1));
  ++line_;
  return true;
}

std::size_t whole_records(std::string_view text, char delimiter) {
  // A final carriage return may be the first half of CRLF.
  if (text.ends_with('\r')) text.remove_suffix(1);
  // Without quotes every line end closes a record. If there is none, npos + 1 is 0.
  if (text.find('"') == std::string_view::npos) return text.find_last_of("\r\n") + 1;
  // A line end may be within quotes, so the records are scanned. The one that reaches the end of
  // the text is left out, since it may be incomplete.
  std::size_t length = 0;
  for (RecordScanner scanner(text, delimiter); scanner.next() && scanner.offset() < text.size();) {
    length = scanner.offset();
  }
  return length;
}

}  // namespace censtau::cli
