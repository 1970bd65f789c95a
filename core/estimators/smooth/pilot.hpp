// Two small fits that come before the smooth one. In the first the log weights are a function of x
// plus one of y, which is independence. The second adds a multiple of xy, as in a Gaussian copula.
//
// The second is the pilot, which places the smooth fit's basis. Their likelihood ratio is the test
// of independence. It has one degree of freedom, and does not ask how well tau itself is
// determined. Unlike a count of pairs, it keeps its level when both times share a few visits.
#pragma once

#include "core/estimators/smooth/model.hpp"

namespace censtau::core {

struct Pilot {
  /// Both models, still to be fitted. If the scales have made the margins normal, the function of
  /// each time is a quadratic.
  Pilot(const Grid& x, const Grid& y, bool normal_margins, const DenseKernels& kernels);

  void add_tasks(const Observations& observations, std::vector<MixtureTask>& tasks);

  /// The root of the deviance over the design effect; NaN if the fit under independence failed.
  [[nodiscard]] double independence_statistic(const Observations& observations) const;

  Model independent;
  Model gaussian;
};

}  // namespace censtau::core
