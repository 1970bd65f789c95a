#include "core/estimators/smooth/grid.hpp"

#include <algorithm>

#include "core/support/distributions.hpp"

namespace censtau::core {

void Grid::add_components(double low, double high, double factor, double* sums, double sd) const {
  // A component is cut off at 5 standard deviations, since the likelihood skips entries that are 0.
  constexpr double kCutoffSds = 5;
  for (std::size_t i = 0; i < size_; ++i) {
    const double from = (low - point(i)) / sd;
    const double to = (high - point(i)) / sd;
    if (from > kCutoffSds || to < -kCutoffSds) continue;
    if (from < -kCutoffSds && to > kCutoffSds) {
      sums[i] += factor;
    } else if (to - from < 1e-5) {
      // For so narrow an interval the midpoint rule avoids cancellation between two probabilities.
      sums[i] += factor * normal_density((from + to) / 2) * (low == high ? 1 / sd : to - from);
    } else {
      sums[i] += factor * normal_between(std::max(from, -kCutoffSds), std::min(to, kCutoffSds));
    }
  }
}

}  // namespace censtau::core
