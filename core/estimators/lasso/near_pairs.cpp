#include "core/estimators/lasso/near_pairs.hpp"

#include <algorithm>
#include <cmath>

namespace censtau::core {

ResidualEnds::ResidualEnds(const Standardised& data, std::span<const double> weights, Vector fitted)
    : data_(data), weights_(weights), fitted_(std::move(fitted)) {
  for (std::uint32_t i = 0; i < data.size(); ++i) {
    if (weights[i] == 0) continue;
    if (std::isfinite(data.left[i])) lefts_.emplace_back(data.left[i] - fitted_[i], i);
    if (std::isfinite(data.right[i])) rights_.emplace_back(data.right[i] - fitted_[i], i);
  }
  std::ranges::sort(lefts_);
  std::ranges::sort(rights_);
}

template <class Use>
void ResidualEnds::for_each_left(double width, Use use) const {
  std::size_t first = 0;
  std::size_t end = 0;
  for (const auto& [left, j] : lefts_) {
    while (first < rights_.size() && rights_[first].first < left - width) ++first;
    while (end < rights_.size() && rights_[end].first <= left + width) ++end;
    use(j, first, end);
  }
}

// The sum of wi wj (lj - ri) over the far pairs is the sum of wj lj times the weight of the right
// ends far below lj, less the sum of wi ri times the weight of the left ends far above ri. Both of
// those weights are cumulative sums over the sorted ends.
LinearLoss ResidualEnds::beyond(double width) const {
  LinearLoss linear{0, Vector(data_.size())};
  Vector below{0};
  for (const auto& [right, i] : rights_) below.push_back(below.back() + weights_[i]);
  Vector left_weight_at(below.size());
  for_each_left(width, [&](std::uint32_t j, std::size_t first, std::size_t /*end*/) {
    linear.subject_scores[j] += weights_[j] * below[first];
    linear.constant += weights_[j] * below[first] * data_.left[j];
    left_weight_at[first] += weights_[j];
  });
  double above = 0;
  for (std::size_t r = rights_.size(); r-- > 0;) {
    above += left_weight_at[r + 1];
    const std::uint32_t i = rights_[r].second;
    linear.subject_scores[i] -= weights_[i] * above;
    linear.constant -= weights_[i] * above * data_.right[i];
  }
  return linear;
}

double ResidualEnds::loss() const {
  const LinearLoss linear = beyond(0);
  return std::max(0.0, linear.constant - dot(linear.subject_scores, fitted_));
}

std::size_t ResidualEnds::count_within(double width) const {
  std::size_t count = 0;
  for_each_left(width, [&](std::uint32_t j, std::size_t first, std::size_t end) {
    count += end - first - (data_.left[j] == data_.right[j] ? 1 : 0);
  });
  return count;
}

double ResidualEnds::width_for(std::size_t pairs) const {
  double low = 1e-9;
  double high = 1e3;
  while (high > 1.1 * low) {
    const double middle = std::sqrt(low * high);
    (count_within(middle) < pairs ? low : high) = middle;
  }
  return high;
}

std::vector<NearPair> ResidualEnds::within(double width) const {
  std::vector<NearPair> pairs;
  for_each_left(width, [&](std::uint32_t j, std::size_t first, std::size_t end) {
    for (std::size_t r = first; r < end; ++r) {
      const std::uint32_t i = rights_[r].second;
      const bool both_ways = data_.left[i] == data_.right[i] && data_.left[j] == data_.right[j];
      // The way that is kept is the one that `beyond` would count if the pair were further apart.
      if (i == j || (both_ways && rights_[r] > End(data_.left[j] - fitted_[j], j))) continue;
      pairs.push_back({j, i, data_.left[j] - data_.right[i], weights_[i] * weights_[j], both_ways});
    }
  });
  return pairs;
}

std::vector<std::uint32_t> ResidualEnds::subjects_in_order() const {
  std::vector<End> lowest = lefts_;
  for (const End& end : rights_) {
    if (std::isinf(data_.left[end.second])) lowest.push_back(end);
  }
  std::ranges::inplace_merge(lowest, lowest.begin() + std::ssize(lefts_));
  std::vector<std::uint32_t> subjects;
  for (const auto& [end, i] : lowest) subjects.push_back(i);
  return subjects;
}

}  // namespace censtau::core
