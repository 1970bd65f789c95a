#include "core/presentation/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace censtau::core::view {

std::string fixed(double value, int decimals) {
  if (std::isnan(value)) return "NA";
  const std::string text = fmt::format("{:.{}f}", value, decimals);
  // A negative value that rounds to zero loses its sign.
  const bool zero = text.find_first_not_of("-0.") == std::string::npos;
  return zero && text[0] == '-' ? text.substr(1) : text;
}

std::string significant(double value, int digits) {
  return std::isnan(value) ? "NA" : fmt::format("{:.{}g}", value, digits);
}

std::string p_value_text(double p) { return p < 0.001 ? "<0.001" : fixed(p, 3); }

std::string interval_text(double low, double high, int decimals) {
  return std::isnan(low) || std::isnan(high)
             ? "NA"
             : fixed(low, decimals) + " to " + fixed(high, decimals);
}

int decimals_for(double se, int least) {
  if (!(se > 0) || std::isinf(se)) return least;
  return std::clamp(1 - static_cast<int>(std::floor(std::log10(se))), least, 12);
}

std::string percent(std::uint64_t part, std::uint64_t whole) {
  if (part == 0) return "0%";
  const double share = 100 * static_cast<double>(part) / static_cast<double>(whole);
  if (share <= 0.5) return "<1%";
  return share >= 99.5 && part < whole ? ">99%" : fmt::format("{:.0f}%", share);
}

std::string level_text(double level) { return fmt::format("{:g}%", 100 * level); }

std::string sentence(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z')
    text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text.ends_with('.') ? text : text + ".";
}

}  // namespace censtau::core::view
