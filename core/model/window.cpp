#include "core/model/window.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/option_values.hpp"

namespace censtau::core {

Window::Window(const Options& options) {
  const Ranges ends = options[kWithin];
  if (ends.empty()) return;
  x = {ends[0], ends[1]};
  y = {ends[ends.size() - 2], ends.back()};
}

std::string Window::text() const {
  return range_text(x.low, x.high) + (x == y ? "" : "," + range_text(y.low, y.high));
}

Options Window::put_into(Options options) const {
  const std::array ends{x.low, x.high, y.low, y.high};
  options.set(kWithin, {ends});
  return options;
}

Window Window::for_measure(censtau_measure measure) const {
  Window adjusted = *this;
  for (double* high : {&adjusted.x.high, &adjusted.y.high}) {
    if (measure == CENSTAU_MEASURE_RHO && *high < kInfinity)
      *high = std::nextafter(*high, -kInfinity);
  }
  return adjusted;
}

Times clamped(const Times& time, Bounds bounds) {
  if (bounds.is_whole()) return time;
  const double below = std::nextafter(bounds.low, -kInfinity);
  const double above = std::nextafter(bounds.high, kInfinity);
  Buffer<double> values(time.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = std::clamp(time.left()[i], below, above);
  return {time.name(), values, values, false};
}

}  // namespace censtau::core
