#include "cli/output/windows.hpp"

namespace censtau::cli {
namespace {

std::string range_in_words(const std::string& range) {
  const std::size_t dots = range.find("..");
  const std::string low = range.substr(0, dots);
  const std::string high = range.substr(dots + 2);
  if (low.empty()) return high.empty() ? "" : "up to " + high;
  return "from " + low + (high.empty() ? "" : " to " + high);
}

}  // namespace

std::array<std::string, 2> windows_in_words(const Result& result) {
  const auto& window = std::get<std::string>(result.details.at("window"));
  const std::size_t comma = window.find(',');
  return {range_in_words(window.substr(0, comma)),
          range_in_words(comma == std::string::npos ? window : window.substr(comma + 1))};
}

std::string window_in_words(const Result& result) {
  const auto [x, y] = windows_in_words(result);
  // The second time of the serial design is windowed as a gap.
  const bool serial = result.design == "serial";
  if (x == y && !serial) return "both times " + x;
  const std::string first = x.empty() ? "" : result.x + " " + x;
  const std::string second = y.empty() ? "" : (serial ? "the gap" : result.y) + " " + y;
  return first + (x.empty() || y.empty() ? "" : " and ") + second;
}

}  // namespace censtau::cli
