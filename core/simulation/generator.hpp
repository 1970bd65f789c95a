#pragma once

#include "core/analysis/frame.hpp"
#include "core/simulation/copulas.hpp"

namespace censtau::core {

/// A scenario's cohorts. Each subject draws from a stream of its own.
class Generator {
 public:
  explicit Generator(const censtau_scenario& scenario);

  [[nodiscard]] Frame cohort(std::uint64_t run) const;

 private:
  /// A subject before any censoring. In the serial design y is the total time.
  struct Events {
    double x;
    double y;
    double treated;
    double score;
  };

  Events draw_events(RandomStream& random) const;
  double draw_drop_out(RandomStream& random) const;
  /// The ends of what is seen of a time. The same `visits` stream gives the same visits.
  [[nodiscard]] std::pair<double, double> observe(double time, double drop_out,
                                                  RandomStream visits) const;

  censtau_scenario scenario_;
  Copula copula_;
  double drop_out_rate_ = 0;
};

}  // namespace censtau::core
