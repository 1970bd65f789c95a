// Wolfe's active-set method. Subgradients that nearly cancel are the normal case, so it works in
// extended precision.
#include "core/estimators/regression/simplex_qp.hpp"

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

/// Moves to the best weights on the active cuts, dropping each whose weight reaches 0 on the way.
void minimise_on_active_set(std::vector<Cut>& cuts, std::vector<std::size_t>& active,
                            double step_size, ActiveFactor& factor) {
  for (;;) {
    const std::vector<Wide> target = factor.best_affine(cuts, active, step_size);
    Wide length = 1;
    std::size_t blocking = active.size();
    for (std::size_t a = 0; a < active.size(); ++a) {
      const double current = cuts[active[a]].weight;
      if (target[a] >= 0 || current / (current - target[a]) >= length) continue;
      length = current / (current - target[a]);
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

void ActiveFactor::append(const Cut& cut, const Cut& base) {
  Vector offset = cut.subgradient;
  for (std::size_t k = 0; k < offset.size(); ++k) offset[k] -= base.subgradient[k];
  const Wide square = wide_dot(offset, offset);
  std::vector<Wide> row;
  for (std::size_t j = 0; j < lower_.size(); ++j) {
    const Wide known = std::inner_product(row.begin(), row.end(), lower_[j].begin(), 0.0L);
    row.push_back((wide_dot(offset, offsets_[j]) - known) / lower_[j][j]);
  }
  // With linearly dependent subgradients the pivot is tiny. That sends the weights far along the
  // dependence, and a cut drops out.
  const Wide pivot =
      square * (1 + 1e-17L) - std::inner_product(row.begin(), row.end(), row.begin(), 0.0L);
  row.push_back(std::sqrt(std::max(pivot, 1e-18L * square) + 1e-60L));
  ids_.push_back(cut.id);
  offsets_.push_back(std::move(offset));
  lower_.push_back(std::move(row));
}

// Deleting a row leaves each later row one entry too long. Givens rotations restore the triangle.
void ActiveFactor::remove(std::size_t row) {
  const auto place = static_cast<std::ptrdiff_t>(row);
  ids_.erase(ids_.begin() + place + 1);
  offsets_.erase(offsets_.begin() + place);
  lower_.erase(lower_.begin() + place);
  for (std::size_t j = row; j < lower_.size(); ++j) {
    const Wide length = std::hypot(lower_[j][j], lower_[j][j + 1]);
    const Wide cosine = lower_[j][j] / length;
    const Wide sine = lower_[j][j + 1] / length;
    for (std::size_t i = j; i < lower_.size(); ++i) {
      const Wide first = lower_[i][j];
      lower_[i][j] = cosine * first + sine * lower_[i][j + 1];
      lower_[i][j + 1] = cosine * lower_[i][j + 1] - sine * first;
    }
    lower_[j].pop_back();
  }
}

void ActiveFactor::match_active_set(const std::vector<Cut>& cuts,
                                    std::vector<std::size_t>& active) {
  // A new factor, with the heaviest cut as its base, is more accurate than an updated one.
  constexpr std::size_t kCheapToRemake = 16;
  const auto find = [&](int id) {
    return std::ranges::find(active, id, [&](std::size_t c) { return cuts[c].id; });
  };
  if (active.size() <= kCheapToRemake || ids_.empty() || find(ids_[0]) == active.end() ||
      ++updates_ > 4 * active.size()) {
    std::sort(active.begin(), active.end(), [&](std::size_t a, std::size_t b) {
      return std::pair(cuts[a].weight, b) > std::pair(cuts[b].weight, a);
    });
    *this = {};
    ids_ = {cuts[active[0]].id};
  }
  for (std::size_t row = lower_.size(); row-- > 0;) {
    if (find(ids_[row + 1]) == active.end()) remove(row);
  }
  for (std::size_t place = 0; place < ids_.size(); ++place)
    std::swap(active[place], *find(ids_[place]));
  while (ids_.size() < active.size()) append(cuts[active[ids_.size()]], cuts[active[0]]);
}

// Solves the normal equations by forward and back substitution. The base's weight is 1 less the
// others'.
std::vector<Wide> ActiveFactor::best_affine(const std::vector<Cut>& cuts,
                                            std::vector<std::size_t>& active, double step_size) {
  match_active_set(cuts, active);
  const Cut& base = cuts[active[0]];
  std::vector<Wide> weights{1};
  for (std::size_t i = 0; i < lower_.size(); ++i) {
    const Wide right_side = -wide_dot(offsets_[i], base.subgradient) -
                            (cuts[active[i + 1]].error - base.error) / step_size;
    const Wide known =
        std::inner_product(weights.begin() + 1, weights.end(), lower_[i].begin(), 0.0L);
    weights.push_back((right_side - known) / lower_[i][i]);
  }
  for (std::size_t i = lower_.size(); i-- > 0;) {
    weights[0] -= weights[i + 1] /= lower_[i][i];
    for (std::size_t j = 0; j < i; ++j) weights[j + 1] -= lower_[i][j] * weights[i + 1];
  }
  return weights;
}

void combine_cuts(std::vector<Cut>& cuts, double step_size, ActiveFactor& factor) {
  std::vector<std::size_t> active;
  for (std::size_t c = 0; c < cuts.size(); ++c) {
    if (cuts[c].weight > 0) active.push_back(c);
  }
  if (active.empty()) {
    active = {0};
    cuts[0].weight = 1;
  }
  for (std::size_t round = 0; round < 3 * cuts.size(); ++round) {
    minimise_on_active_set(cuts, active, step_size, factor);
    Vector aggregate(cuts[0].subgradient.size(), 0.0);
    for (const std::size_t c : active) {
      for (std::size_t k = 0; k < aggregate.size(); ++k)
        aggregate[k] += cuts[c].weight * cuts[c].subgradient[k];
    }
    // A cut's price is the objective's derivative in its weight. The cheapest inactive cut enters
    // if it is below the active cuts' common price; if none is, the weights are optimal.
    const auto price = [&](const Cut& cut) {
      return step_size * dot(cut.subgradient, aggregate) + cut.error;
    };
    double price_to_beat = 0;
    for (const std::size_t c : active) price_to_beat += cuts[c].weight * price(cuts[c]);
    std::size_t cheapest = cuts.size();
    price_to_beat *= 1 - 1e-9;
    for (std::size_t c = 0; c < cuts.size(); ++c) {
      if (std::find(active.begin(), active.end(), c) != active.end() ||
          price(cuts[c]) >= price_to_beat)
        continue;
      price_to_beat = price(cuts[c]);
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
