#include "cli/output/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/output/streams.hpp"

namespace censtau::cli {
namespace {

std::size_t characters(std::string_view text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xC0) != 0x80; }));
}

}  // namespace

std::string align(const std::vector<TextRow>& rows, std::string_view alignment) {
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

std::string fixed(std::optional<double> value, int decimals) {
  if (!value) return "NA";
  const std::string text = fmt::format("{:.{}f}", *value, decimals);
  const bool zero = text.find_first_not_of("-0.") == std::string::npos;
  return zero && text[0] == '-' ? text.substr(1) : text;
}

std::string p_value_text(std::optional<double> p) {
  return p && *p < 0.001 ? "<0.001" : fixed(p, 3);
}

std::string interval_text(std::optional<double> low, std::optional<double> high, int decimals) {
  return low && high ? fixed(low, decimals) + " to " + fixed(high, decimals) : "NA";
}

int decimals_for(std::optional<double> se, int least) {
  if (!se || *se <= 0) return least;
  return std::clamp(1 - static_cast<int>(std::floor(std::log10(*se))), least, 12);
}

std::string with_commas(std::uint64_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
  return digits;
}

std::string percent(std::uint64_t part, std::uint64_t whole) {
  if (part == 0) return "0%";
  const double share = 100 * static_cast<double>(part) / static_cast<double>(whole);
  if (share <= 0.5) return "<1%";
  return share >= 99.5 && part < whole ? ">99%" : fmt::format("{:.0f}%", share);
}

}  // namespace censtau::cli
