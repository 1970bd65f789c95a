// The empirical influence function of any Program, which is the infinitesimal jackknife:
//   influence[u] = d statistic / d multiplicity[u], with every unit's multiplicity at 1.
// It is found by reverse-mode differentiation through all the steps. So it includes the part that
// comes from estimating the censoring curve, and costs about as much as one estimate.
// tests/unit/weighted_test.cpp checks it against differences of the plain definitions.
#pragma once

#include <functional>
#include <span>

#include "core/backend/backend.hpp"
#include "core/estimators/influence/pair_adjoints.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

using Statistic = std::function<double(std::span<const double> outputs)>;

class Influence {
 public:
  /// Runs the program on the data. Finding a sweep's slopes gives its sum too, so the backend is
  /// spared the sweeps.
  Influence(Program& program, Backend& backend, Workers& workers);

  [[nodiscard]] const Observed& observed() const { return observed_; }
  /// `progress` hears of the reverse pass, if that has a step whose cost is quadratic.
  [[nodiscard]] Buffer<double> by_unit(const Statistic& statistic, const Progress& progress) const;

 private:
  const Program& program_;
  Workers& workers_;
  Observed observed_;
  std::vector<const Sweep*> sweeps_;
  std::vector<SweepSlopes> slopes_;
};

}  // namespace censtau::core
