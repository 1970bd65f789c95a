#include "core/estimators/multistate/joint_law.hpp"

#include <algorithm>
#include <numeric>

#include "core/inference/mass_table.hpp"

namespace censtau::core::multistate {
namespace {

/// Finds by bisection the log time at which a survival function falls to `surviving`.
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
  const IllnessDeathModel<double> model(theta);
  for (int q = 1; q < kQuantiles; ++q) {
    // The cubic puts the quantiles closer together in both tails.
    const double fraction = static_cast<double>(q) / kQuantiles;
    const double surviving = 1 - fraction * fraction * (3 - 2 * fraction);
    const double pfs = units.pfs * std::exp(log_quantile(surviving, [&](double z) {
                         return model.log_pfs_survival({units.pfs * std::exp(z), units});
                       }));
    const double post_progression =
        units.post_progression * std::exp(log_quantile(surviving, [&](double z) {
          return model.log_post_progression({pfs, units}, z, false);
        }));
    edges_.insert(edges_.end(), {pfs, pfs + post_progression});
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

// All whose PFS ends in cell k are taken to end it at the cell's middle. Those who die then fall in
// cell (k, k), and the others are spread over the cells l >= k by their survival after progression.
std::vector<double> JointGrid::masses(std::span<const double> theta) const {
  const IllnessDeathModel<double> model(theta);
  std::vector<double> table(cells() * cells());
  double pfs_survival = 1;
  for (std::size_t k = 0; k < cells(); ++k) {
    const double next_pfs_survival =
        k < edges_.size() ? std::exp(model.log_pfs_survival({edges_[k], units_})) : 0;
    const PfsTime pfs_time(middle(k), units_);
    double alive = pfs_survival - next_pfs_survival;
    const double progressing = alive * std::exp(model.log_cause_probability(pfs_time, false));
    for (std::size_t l = k; l < cells(); ++l) {
      const double still_alive =
          l < edges_.size()
              ? progressing *
                    std::exp(model.log_post_progression(
                        pfs_time, std::log((edges_[l] - middle(k)) / units_.post_progression),
                        false))
              : 0;
      table[k * cells() + l] = alive - still_alive;
      alive = still_alive;
    }
    pfs_survival = next_pfs_survival;
  }
  return table;
}

double JointGrid::tau(std::span<const double> theta) const {
  // Two subjects who both progress and die within one cell are all but surely concordant.
  return tau_of_table(masses(theta), edges_, edges_, window_, true);
}

double JointGrid::share_dying_first(std::span<const double> theta) const {
  const IllnessDeathModel<double> model(theta);
  const std::vector<double> table = masses(theta);
  double share = 0;
  for (std::size_t k = 0; k < cells(); ++k) {
    const std::span row = std::span(table).subspan(k * cells(), cells());
    share += std::accumulate(row.begin(), row.end(), 0.0) *
             std::exp(model.log_cause_probability({middle(k), units_}, true));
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
