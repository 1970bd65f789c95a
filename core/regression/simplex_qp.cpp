// Wolfe's active-set method. Slopes that nearly cancel are the normal case, so it works in extended
// precision.
#include "core/regression/simplex_qp.hpp"

#include <algorithm>
#include <cmath>

namespace censtau::core {
namespace {

using Wide = long double;

Wide wide_dot(const Vector& a, const Vector& b) {
  Wide sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += static_cast<Wide>(a[k]) * b[k];
  return sum;
}

/// The best weights on the active cuts, of any sign.
std::vector<Wide> best_affine(const std::vector<Cut>& cuts, const std::vector<std::size_t>& active,
                              double stride) {
  // Relative to the first cut, whose weight is what the others leave.
  const std::size_t m = active.size() - 1;
  const Cut& base = cuts[active[0]];
  std::vector<Vector> offsets(m, base.slope);
  std::vector<Wide> system(m * (m + 1));
  const auto at = [&](std::size_t i, std::size_t j) -> Wide& { return system[i * (m + 1) + j]; };
  for (std::size_t i = 0; i < m; ++i) {
    const Cut& cut = cuts[active[i + 1]];
    for (std::size_t k = 0; k < base.slope.size(); ++k)
      offsets[i][k] = cut.slope[k] - base.slope[k];
    for (std::size_t j = 0; j <= i; ++j) at(i, j) = at(j, i) = wide_dot(offsets[i], offsets[j]);
    // With dependent slopes this sends the weights far along the dependence, and a cut drops out.
    at(i, i) = at(i, i) * (1 + 1e-17L) + 1e-60L;
    at(i, m) = -wide_dot(offsets[i], base.slope) - (cut.error - base.error) / stride;
  }
  for (std::size_t i = 0; i < m; ++i) {
    at(i, i) = std::max(at(i, i), 1e-18L * wide_dot(offsets[i], offsets[i]) + 1e-60L);
    for (std::size_t r = i + 1; r < m; ++r) {
      const Wide factor = at(r, i) / at(i, i);
      for (std::size_t j = i + 1; j <= m; ++j) at(r, j) -= factor * at(i, j);
    }
  }
  std::vector<Wide> weights(m + 1, 1);
  for (std::size_t i = m; i-- > 0;) {
    for (std::size_t j = i + 1; j < m; ++j) at(i, m) -= at(i, j) * weights[j + 1];
    weights[0] -= weights[i + 1] = at(i, m) / at(i, i);
  }
  return weights;
}

/// Moves to the best weights on the active cuts, dropping each whose weight reaches 0 on the way.
void settle(std::vector<Cut>& cuts, std::vector<std::size_t>& active, double stride) {
  for (;;) {
    std::sort(active.begin(), active.end(), [&](std::size_t a, std::size_t b) {
      return std::pair(cuts[a].weight, b) > std::pair(cuts[b].weight, a);
    });
    const std::vector<Wide> target = best_affine(cuts, active, stride);
    Wide length = 1;
    std::size_t blocking = active.size();
    for (std::size_t a = 0; a < active.size(); ++a) {
      const double now = cuts[active[a]].weight;
      if (target[a] >= 0 || now / (now - target[a]) >= length) continue;
      length = now / (now - target[a]);
      blocking = a;
    }
    for (std::size_t a = 0; a < active.size(); ++a) {
      double& weight = cuts[active[a]].weight;
      weight = a == blocking
                   ? 0
                   : std::max(0.0, static_cast<double>(weight + length * (target[a] - weight)));
    }
    if (blocking == active.size()) return;
    active.erase(active.begin() + static_cast<std::ptrdiff_t>(blocking));
  }
}

}  // namespace

void combine_cuts(std::vector<Cut>& cuts, double stride) {
  std::vector<std::size_t> active;
  for (std::size_t c = 0; c < cuts.size(); ++c) {
    if (cuts[c].weight > 0) active.push_back(c);
  }
  if (active.empty()) {
    active = {0};
    cuts[0].weight = 1;
  }
  for (std::size_t round = 0; round < 3 * cuts.size(); ++round) {
    settle(cuts, active, stride);
    Vector mean(cuts[0].slope.size(), 0.0);
    for (const std::size_t c : active) {
      for (std::size_t k = 0; k < mean.size(); ++k) mean[k] += cuts[c].weight * cuts[c].slope[k];
    }
    const auto price = [&](const Cut& cut) { return stride * dot(cut.slope, mean) + cut.error; };
    double level = 0;
    for (const std::size_t c : active) level += cuts[c].weight * price(cuts[c]);
    std::size_t cheapest = cuts.size();
    level *= 1 - 1e-9;
    for (std::size_t c = 0; c < cuts.size(); ++c) {
      if (std::find(active.begin(), active.end(), c) != active.end() || price(cuts[c]) >= level)
        continue;
      level = price(cuts[c]);
      cheapest = c;
    }
    if (cheapest == cuts.size()) break;
    active.push_back(cheapest);
  }
  double total = 0;
  for (const Cut& cut : cuts) total += cut.weight;
  for (Cut& cut : cuts) cut.weight /= total;
}

}  // namespace censtau::core
