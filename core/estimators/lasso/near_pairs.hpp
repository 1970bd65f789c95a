// Near a point, Gehan's loss is linear except for the pairs whose residuals' ends are close.
#pragma once

#include "core/estimators/lasso/problem.hpp"

namespace censtau::core {

/// The linear function constant - sum_i subject_scores[i] fitted[i], which is nowhere above the
/// loss.
struct LinearLoss {
  double constant = 0;
  Vector subject_scores;
};

/// A pair whose part of the loss is weight * max(0, difference - (fitted[above] - fitted[below])).
/// Two exact times are compared both ways, which one pair stands for, with an absolute value.
struct NearPair {
  std::uint32_t above;  // The subject whose left end is compared.
  std::uint32_t below;  // The subject whose right end is compared.
  double difference;    // That left end less that right end, before any fit.
  double weight;
  bool both_ways;
};

/// The residuals' finite left ends and right ends, each sorted.
class ResidualEnds {
 public:
  ResidualEnds(const Standardised& data, std::span<const double> weights, Vector fitted);

  [[nodiscard]] double loss() const;
  /// The loss of the pairs whose left end exceeds the right end by more than `width`. A pair
  /// exactly `width` apart counts as within it.
  [[nodiscard]] LinearLoss beyond(double width) const;
  /// The width that holds about so many pairs, or more where they tie.
  [[nodiscard]] double width_for(std::size_t pairs) const;
  [[nodiscard]] std::size_t count_within(double width) const;
  [[nodiscard]] std::vector<NearPair> within(double width) const;
  /// The subjects that have an end, in order of their lowest.
  [[nodiscard]] std::vector<std::uint32_t> subjects_in_order() const;

 private:
  using End = std::pair<double, std::uint32_t>;

  /// Calls `use` with each left end's subject, and the range of rights_ within `width` of that end.
  template <class Use>
  void for_each_left(double width, Use use) const;

  const Standardised& data_;
  std::span<const double> weights_;
  Vector fitted_;
  std::vector<End> lefts_;
  std::vector<End> rights_;
};

}  // namespace censtau::core
