// The observations of the parallel design, whose likelihood is one product x' c y.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/estimators/smooth/observations.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// The work on each of a batch's times, done once for all the pairs that use it.
class Margins {
 public:
  Margins(const Sample& sample, std::span<const TimePair> pairs, const Context& context);

  [[nodiscard]] Observations observe(TimePair pair) const;

 private:
  struct Margin;

  const Sample& sample_;
  /// Each time has two places, of which it needs the second only if y has options of its own.
  std::shared_ptr<std::vector<Margin>> margins_;
  std::size_t y_side_;
};

}  // namespace censtau::core
