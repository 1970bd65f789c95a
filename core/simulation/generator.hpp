#pragma once

#include "core/model/frame.hpp"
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
  /// From a unit-exponential wait, and a uniform share of the longest follow-up.
  [[nodiscard]] double drop_out_at(double wait, double share_of_follow_up) const;
  /// Of x and of y.
  std::pair<double, double> draw_drop_outs(RandomStream& random) const;
  /// The ends of what is seen of a time. The same `visits` stream gives the same visits.
  [[nodiscard]] std::pair<double, double> observe(double time, double drop_out,
                                                  RandomStream visits) const;

  censtau_scenario scenario_;
  Copula copula_;
  Copula drop_out_copula_{CENSTAU_COPULA_GAUSSIAN, 0.5};
  double drop_out_rate_ = 0;
};

}  // namespace censtau::core
