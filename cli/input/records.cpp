#include "cli/input/records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {

RecordReader::RecordReader(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      file_(path == "-" ? stdin : std::fopen(path.c_str(), "rb"), std::fclose),
      buffer_(std::size_t{1} << 20) {
  if (!file_) throw UsageError(fmt::format("cannot open {}: {}", name_, std::strerror(errno)));
  peek();
  if (std::string_view(buffer_.data(), filled_).starts_with("\xEF\xBB\xBF")) at_ = 3;
}

int RecordReader::peek() {
  if (at_ == filled_) {
    at_ = 0;
    filled_ = std::fread(buffer_.data(), 1, buffer_.size(), file_.get());
    if (std::ferror(file_.get()) != 0) {
      throw UsageError(fmt::format("cannot read {}: {}", name_, std::strerror(errno)));
    }
  }
  return at_ < filled_ ? static_cast<unsigned char>(buffer_[at_]) : EOF;
}

int RecordReader::get() {
  const int c = peek();
  at_ += c == EOF ? 0 : 1;
  if (c == '\r' && peek() == '\n') ++at_;
  line_ += c == '\r' || c == '\n' ? 1 : 0;
  return c == '\r' ? '\n' : c;
}

void RecordReader::read_quoted() {
  for (int c = get(); c != '"' || peek() == '"'; c = get()) {
    if (c == EOF) {
      throw UsageError(fmt::format("{}, line {}: a quote is never closed", name_, record_line_));
    }
    text_ += static_cast<char>(c == '"' ? get() : c);
  }
}

bool RecordReader::read_record() {
  if (peek() == EOF) return false;
  record_line_ = line_;
  text_.clear();
  ends_.assign(1, 0);
  for (int c = get(); c != '\n' && c != EOF; c = get()) {
    if (c == ',') {
      ends_.push_back(text_.size());
    } else if (c == '"' && trim(std::string_view(text_).substr(ends_.back())).empty()) {
      read_quoted();
    } else {
      text_ += static_cast<char>(c);
    }
  }
  ends_.push_back(text_.size());
  fields_.clear();
  for (std::size_t f = 0; f + 1 < ends_.size(); ++f) {
    fields_.push_back(trim(std::string_view(text_).substr(ends_[f], ends_[f + 1] - ends_[f])));
  }
  return true;
}

bool RecordReader::next() {
  while (read_record()) {
    if (fields_.size() > 1 || !fields_[0].empty()) return true;
  }
  return false;
}

}  // namespace censtau::cli
