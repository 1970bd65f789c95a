#include "core/data/derived_times.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// A value, and how far rounding may have moved it.
struct Rounded {
  double value;
  double error = 0;
};

Rounded computed(double value, double a, double b) {
  const double error = std::numeric_limits<double>::epsilon() * (std::abs(a) + std::abs(b));
  return {value, std::isfinite(value) ? error : 0};
}

/// `ends` holds each subject's left end and then its right end.
Times merge_rounding(const std::string& name, const std::vector<Rounded>& ends, bool closed) {
  const SortedItems sorted =
      sort_by_key(ends.size(), [&](std::uint32_t e) { return ordered_key(ends[e].value); });
  std::array sides{Buffer<double>(ends.size() / 2), Buffer<double>(ends.size() / 2)};
  Rounded kept{-kInfinity};
  for (std::size_t begin = 0, end = 0; begin < sorted.size(); begin = end) {
    Rounded here = ends[sorted.item(begin)];
    while (++end < sorted.size() && sorted.repeats(end)) {
      here.error = std::max(here.error, ends[sorted.item(end)].error);
    }
    if (here.value - kept.value > here.error + kept.error) kept = here;
    for (std::size_t p = begin; p < end; ++p) {
      sides[sorted.item(p) % 2][sorted.item(p) / 2] = kept.value;
    }
  }
  return {name, std::move(sides[0]), std::move(sides[1]), closed};
}

}  // namespace

Times midpoints(const Sample& sample, const Times& time) {
  std::vector<Rounded> ends;
  ends.reserve(2 * time.size());
  for (std::size_t i = 0; i < time.size(); ++i) {
    const double right = time.right()[i];
    if (right == kInfinity || time.is_exact(i)) {
      ends.insert(ends.end(), {{time.left()[i]}, {right}});
      continue;
    }
    const double left = time.left()[i] == -kInfinity ? 0 : time.left()[i];
    if (right < left) {
      reject_row(sample.source_row(i), time.name(),
                 fmt::format("the time is left-censored at {}, and 'midpoint' takes such a time to "
                             "lie between 0 and its right end",
                             right));
    }
    ends.insert(ends.end(), 2, computed(left / 2 + right / 2, left, right));
  }
  return merge_rounding(time.name(), ends, time.closed());
}

}  // namespace censtau::core
