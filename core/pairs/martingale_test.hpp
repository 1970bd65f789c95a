// A test of independence for two times that are each censored on one side, whose variance is
// computed under the null hypothesis, and so holds where events are rare.
//
// With S the Kaplan-Meier curve and h the hazard at each event time, a subject's martingale
// residual under Prentice's weights, and its predictable variance, are the sums over its time at
// risk
//   M = sum S(t-) (event - h),   V = sum S(t-)^2 h (1 - h).
// Without censoring M is the centred rank, as in Kendall's test. With rare events it is the
// log-rank residual. The score U = sum Mx My has the variance sum Vx Vy, whatever censoring the
// times share. tests/reference/martingale.py is the plain version.
#pragma once

#include "core/data/times.hpp"

namespace censtau::core {

struct MartingaleResiduals {
  /// Both are 0 for a subject whose time is missing.
  explicit MartingaleResiduals(const Times& time);

  Buffer<double> residuals;
  Buffer<double> variances;
  /// The residuals' third moment over their variance: 0 without censoring, and 1 for rare events.
  double skew = 0;
};

struct MartingaleTest {
  /// From the score and its variance.
  MartingaleTest(double score, double variance, const MartingaleResiduals& x,
                 const MartingaleResiduals& y);

  double p_value = 1;
  /// Whether the score is a count of so few joint events that resampling cannot show its spread.
  bool few_events = false;
};

/// For two times of the same subjects. It does not depend on their order, to the bit.
MartingaleTest test_by_martingales(const Times& x, const Times& y);

}  // namespace censtau::core
