// Near a point, Gehan's loss is linear but for the pairs whose residuals' ends are close.
#pragma once

#include "core/estimators/lasso/problem.hpp"

namespace censtau::core {

/// `constant` less the sum of each subject's slope times its fitted value. It is nowhere above the
/// loss.
struct LinearLoss {
  double constant = 0;
  Vector slopes;
};

/// It costs weight * max(0, apart - (fitted[above] - fitted[below])).
struct NearPair {
  std::uint32_t above;  // By its left end.
  std::uint32_t below;
  double apart;
  double weight;
};

class ResidualEnds {
 public:
  ResidualEnds(const Standardised& data, std::span<const double> weights, Vector fitted);

  [[nodiscard]] double loss() const;
  /// The pairs that are in the wrong order by more than `width`.
  [[nodiscard]] LinearLoss beyond(double width) const;
  /// The width that holds about so many pairs, or more where they tie.
  [[nodiscard]] double width_for(std::size_t pairs) const;
  [[nodiscard]] std::size_t count_within(double width) const;
  [[nodiscard]] std::vector<NearPair> within(double width) const;

 private:
  using End = std::pair<double, std::uint32_t>;

  /// Calls `use` with each left end, and the range of right ends within `width` of it.
  template <class Use>
  void for_each_left(double width, Use use) const;

  const Standardised& data_;
  std::span<const double> weights_;
  Vector fitted_;
  std::vector<End> lefts_;
  std::vector<End> rights_;
};

}  // namespace censtau::core
