#include "cli/input/code_page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <set>

#include "cli/formats/formats.hpp"
#include "cli/system/converter.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

constexpr const char* kWestern = "WINDOWS-1252";

bool is_non_ascii(char c) { return static_cast<unsigned char>(c) >= 0x80; }

/// The length in bytes of the text's first character, or 0 if that is not UTF-8.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (lead < 0xC2 || lead > 0xF4 || length > text.size()) return 0;
  return std::ranges::all_of(text.substr(1, length - 1), [](char c) { return (c & 0xC0) == 0x80; })
             ? length
             : 0;
}

}  // namespace

bool is_utf8(std::string_view text) {
  for (std::size_t length = 0; !text.empty(); text.remove_prefix(length)) {
    if (length = character_length(text); length == 0) return false;
  }
  return true;
}

void CodePage::learn(std::string_view text) {
  if (!encoding_.empty() || is_utf8(text)) return;
  constexpr std::size_t kFieldsSampled = 2000;
  std::set<std::string_view> utf8_fields;
  std::set<std::string_view> other_fields;
  for (std::size_t begin = 0, end = 0; begin < text.size() && other_fields.size() < kFieldsSampled;
       begin = end + 1) {
    end = std::min(text.size(), text.find_first_of(",;\t\r\n\"", begin));
    const std::string_view field = text.substr(begin, end - begin);
    if (std::ranges::any_of(field, is_non_ascii))
      (is_utf8(field) ? utf8_fields : other_fields).insert(field);
  }
  encoding_ = kWestern;
  stray_bytes_ = utf8_fields.size() >= other_fields.size();
  std::string sample;
  for (const std::string_view field : other_fields) sample += std::string(field) + " ";
  // A few accents among Latin letters cannot tell one Latin code page from another, so such text is
  // taken as Windows-1252.
  constexpr std::ptrdiff_t kEnoughAccents = 30;
  const auto non_ascii = std::ranges::count_if(sample, is_non_ascii);
  const auto letters = std::ranges::count_if(sample, [](char c) { return c >= 'A' && c <= 'z'; });
  if (stray_bytes_ || (non_ascii <= letters + 1 && non_ascii < kEnoughAccents)) return;
  const std::string guess = guess_encoding(sample);
  try {
    std::string decoded;
    if (!guess.empty() && !guess.starts_with("UTF") && guess != "ISO-8859-1" &&
        Converter(guess).convert(sample, decoded) == sample.size())
      encoding_ = guess;
  } catch (const UsageError&) {
    // The detector knows some encodings that the system cannot convert.
  }
}

std::string CodePage::decode(std::string_view text) const {
  if (is_utf8(text)) return std::string(text);
  Converter converter(encoding_.empty() ? kWestern : encoding_);
  std::string decoded;
  while (!text.empty()) {
    std::size_t done = stray_bytes_ ? character_length(text) : 0;
    decoded += text.substr(0, done);
    if (done == 0) done = converter.convert(stray_bytes_ ? text.substr(0, 1) : text, decoded);
    converter.flush(decoded);
    if (done == 0) decoded += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    text.remove_prefix(std::max<std::size_t>(done, 1));
  }
  return decoded;
}

std::string CodePage::describe() const {
  if (encoding_.empty()) return {};
  return (stray_bytes_ ? "UTF-8 but for stray bytes, taken as " : "not UTF-8, and taken as ") +
         encoding_;
}

}  // namespace censtau::cli
