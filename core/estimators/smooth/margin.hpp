// The smooth fit's likelihood in the parallel design. A rectangle's probability is x' c y, where c
// holds the mixture's weights, and x and y each component's probability of the two intervals.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/estimators/smooth/observations.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// The scale and the table of interval probabilities for each of a batch's times, computed once for
/// all the pairs that use it.
class Margins {
 public:
  Margins(const Sample& sample, std::span<const TimePair> pairs, const Context& context);

  [[nodiscard]] Observations observe(TimePair pair) const;

 private:
  struct Margin;

  const Sample& sample_;
  /// Time t has entry 2t as an x, and entry 2t + y_side_ as a y. y_side_ is 1 only if the options
  /// give x and y different grids.
  std::shared_ptr<std::vector<Margin>> margins_;
  std::size_t y_side_;
};

}  // namespace censtau::core
