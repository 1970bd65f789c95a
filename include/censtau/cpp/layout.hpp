// Text set out for a terminal, as both the library and the command do it. Not part of the API.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace censtau::words {

/// The length of the printable character that the text begins with; 0 if it begins with none.
inline std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7F ? 1 : 0;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) return 0;
  char32_t code_point = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    const auto next = static_cast<unsigned char>(text[i]);
    if (next >> 6 != 2) return 0;
    code_point = code_point << 6 | (next & 0x3FU);
  }
  const bool is_bidi_control = (code_point >= 0x202A && code_point <= 0x202E) ||
                               (code_point >= 0x2066 && code_point <= 0x2069);
  return code_point < 0xA0 || is_bidi_control ? 0 : length;
}

/// The text with escapes for the bytes that could control a terminal.
inline std::string printable(std::string_view text, bool keep_line_ends = false) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string shown;
  while (!text.empty()) {
    const std::size_t length = keep_line_ends && text[0] == '\n' ? 1 : printable_length(text);
    const auto byte = static_cast<unsigned char>(text[0]);
    shown += length > 0 ? std::string(text.substr(0, length))
                        : std::string{'\\', 'x', kDigits[byte / 16], kDigits[byte % 16]};
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown;
}

using TextRow = std::vector<std::string>;

inline std::size_t characters(std::string_view text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xC0) != 0x80; }));
}

/// Sets columns two spaces apart. `alignment` has an l or an r for each; its last letter repeats.
inline std::string align(const std::vector<TextRow>& rows, std::string_view alignment) {
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t c = 0; c < row.size(); ++c) {
      widths[c] = std::max(widths[c], characters(printable(row[c])));
    }
  }
  std::string text;
  for (const TextRow& row : rows) {
    std::string line;
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string cell = printable(row[c]);
      const std::string gap(widths[c] - characters(cell), ' ');
      line += alignment[std::min(c, alignment.size() - 1)] == 'r' ? gap + cell : cell + gap;
      line += "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += line + '\n';
  }
  return text;
}

inline std::string with_commas(std::uint64_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t position = digits.size(); position > 3; position -= 3)
    digits.insert(position - 3, ",");
  return digits;
}

}  // namespace censtau::words
