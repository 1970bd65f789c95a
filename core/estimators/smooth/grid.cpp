#include "core/estimators/smooth/grid.hpp"

#include <algorithm>

#include "core/support/distributions.hpp"

namespace censtau::core {

void Grid::add_components(double low, double high, double factor, double* out, double sd) const {
  // A component is cut off at so many standard deviations, since the likelihood skips what is 0.
  constexpr double kReach = 5;
  for (std::size_t i = 0; i < size_; ++i) {
    const double from = (low - point(i)) / sd;
    const double to = (high - point(i)) / sd;
    if (from > kReach || to < -kReach) continue;
    if (from < -kReach && to > kReach) {
      out[i] += factor;
    } else if (to - from < 1e-5) {
      out[i] += factor * normal_density((from + to) / 2) * (low == high ? 1 / sd : to - from);
    } else {
      out[i] += factor * normal_between(std::max(from, -kReach), std::min(to, kReach));
    }
  }
}

}  // namespace censtau::core
