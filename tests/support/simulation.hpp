#pragma once

#include <cmath>
#include <functional>

#include "tests/support/cohorts.hpp"

namespace testing_support {

struct Behaviour {
  double bias = 0;
  double sd = 0;
  double mean_se = 0;
  double coverage = 0;
  double rejection = 0;  // At 5%.
};

/// Summarises `runs` results, each from its own seeded generator, against the truth.
inline Behaviour simulate(int runs, double truth,
                          const std::function<censtau::Result(Random&)>& run) {
  Behaviour total;
  for (int seed = 0; seed < runs; ++seed) {
    Random random(1000 + seed);
    const censtau::Result result = run(random);
    const double error = result.estimate.value() - truth;
    total.bias += error / runs;
    total.sd += error * error / runs;
    if (!result.se) continue;
    total.mean_se += *result.se / runs;
    total.coverage += result.ci_low <= truth && truth <= result.ci_high ? 1.0 / runs : 0;
    total.rejection += result.p_value.value() < 0.05 ? 1.0 / runs : 0;
  }
  total.sd = std::sqrt(total.sd - total.bias * total.bias);
  return total;
}

}  // namespace testing_support
