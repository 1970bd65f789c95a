#include "core/estimators/multistate/joint_law.hpp"

#include <algorithm>
#include <numeric>

#include "core/inference/mass_table.hpp"

namespace censtau::core::multistate {
namespace {

/// The log time at which a falling log survival function reaches a share.
template <class LogSurvival>
double log_quantile(double surviving, LogSurvival log_survival) {
  double low = -40;
  double high = 40;
  for (int halving = 0; halving < 30; ++halving)
    (log_survival((low + high) / 2) > std::log(surviving) ? low : high) = (low + high) / 2;
  return low;
}

}  // namespace

JointGrid::JointGrid(std::span<const double> theta, Units units, const Window& window)
    : units_(units), window_(window) {
  constexpr int kQuantiles = 60;
  const Laws<double> laws(theta);
  for (int q = 1; q < kQuantiles; ++q) {
    // Closer together in both tails.
    const double along = static_cast<double>(q) / kQuantiles;
    const double surviving = 1 - along * along * (3 - 2 * along);
    const double free = units.free * std::exp(log_quantile(surviving, [&](double z) {
                          return laws.log_free({units.free * std::exp(z), units});
                        }));
    const double after = units.after * std::exp(log_quantile(surviving, [&](double z) {
                           return laws.log_after({free, units}, z, false);
                         }));
    edges_.insert(edges_.end(), {free, free + after});
  }
  for (const double end : {window.x.low, window.x.high, window.y.low, window.y.high}) {
    if (end > 0 && end < kInfinity) edges_.push_back(end);
  }
  std::ranges::sort(edges_);
  edges_.erase(std::unique(edges_.begin(), edges_.end()), edges_.end());
}

double JointGrid::middle(std::size_t cell) const {
  return cell == edges_.size() ? 2 * edges_.back()
                               : (edges_[cell] + (cell > 0 ? edges_[cell - 1] : 0)) / 2;
}

std::vector<double> JointGrid::masses(std::span<const double> theta) const {
  const Laws<double> laws(theta);
  std::vector<double> table(cells() * cells());
  double free = 1;
  for (std::size_t k = 0; k < cells(); ++k) {
    const double later = k < edges_.size() ? std::exp(laws.log_free({edges_[k], units_})) : 0;
    const Onset onset(middle(k), units_);
    double alive = free - later;
    const double progressing = alive * std::exp(laws.log_share(onset, false));
    for (std::size_t l = k; l < cells(); ++l) {
      const double beyond =
          l < edges_.size()
              ? progressing * std::exp(laws.log_after(
                                  onset, std::log((edges_[l] - middle(k)) / units_.after), false))
              : 0;
      table[k * cells() + l] = alive - beyond;
      alive = beyond;
    }
    free = later;
  }
  return table;
}

double JointGrid::tau(std::span<const double> theta) const {
  // Two subjects who both progress and die within one cell are all but surely concordant.
  return tau_of_table(masses(theta), edges_, edges_, window_, true);
}

double JointGrid::share_dying_first(std::span<const double> theta) const {
  const Laws<double> laws(theta);
  const std::vector<double> table = masses(theta);
  double share = 0;
  for (std::size_t k = 0; k < cells(); ++k) {
    const std::span row = std::span(table).subspan(k * cells(), cells());
    share += std::accumulate(row.begin(), row.end(), 0.0) *
             std::exp(laws.log_share({middle(k), units_}, true));
  }
  return share;
}

std::vector<double> JointGrid::overall_survival(std::span<const double> theta) const {
  const std::vector<double> table = masses(theta);
  std::vector<double> curve;
  double alive = 1;
  for (std::size_t l = 0; l < edges_.size(); ++l) {
    for (std::size_t k = 0; k <= l; ++k) alive -= table[k * cells() + l];
    curve.push_back(alive);
  }
  return curve;
}

}  // namespace censtau::core::multistate
