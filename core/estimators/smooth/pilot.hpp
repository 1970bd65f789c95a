// Two small fits that come before the smooth one. Their log weights are
//   independent: g(x) + h(y),   gaussian: g(x) + h(y) + beta x y,
// and the second is like a Gaussian copula. It is the pilot, which places the smooth fit's basis.
//
// Their likelihood ratio tests independence, beta = 0. It has one degree of freedom, and does not
// depend on how well tau itself is determined. Unlike a count of pairs, it keeps its level when
// both times share a few visits, as tests/cli/test_calibration.py checks. Neither fit is in
// Bogaerts and Lesaffre (2008).
#pragma once

#include "core/estimators/smooth/model.hpp"

namespace censtau::core {

struct Pilot {
  /// Sets up both models, without fitting them. With `normal_margins`, g and h are quadratics, and
  /// otherwise they have Hermite terms up to degree 6.
  Pilot(const Grid& x, const Grid& y, bool normal_margins, const DenseKernels& kernels);

  void add_tasks(const Observations& observations, std::vector<MixtureTask>& tasks);

  /// Returns sqrt(deviance / design effect), with Bartlett's correction, or NaN if a fit failed.
  [[nodiscard]] double independence_statistic(const Observations& observations) const;

  Model independent;
  Model gaussian;
};

}  // namespace censtau::core
