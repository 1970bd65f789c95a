#pragma once

#include <cstdint>
#include <vector>

#include "core/data/rows.hpp"
#include "core/model/method.hpp"
#include "core/pairs/pair_report.hpp"
#include "core/smooth/measures.hpp"
#include "core/smooth/refits.hpp"
#include "core/smooth/search.hpp"
#include "core/smooth/variance.hpp"

namespace censtau::core {

/// A smooth fit to rows, and the uncertainty of what is computed from it.
class SmoothEstimate {
 public:
  /// `observe` gives one observation a row. Discrete times have been widened by `half_units`.
  SmoothEstimate(Rows rows, bool clustered, std::array<Scale, 2> scales,
                 std::array<double, 2> half_units, std::function<Observations(Sizes)> observe,
                 Smoothing smoothing, Evaluations evaluations, const Context& context);

  [[nodiscard]] const SmoothFit& fit() const { return fit_; }
  [[nodiscard]] const Rows& rows() const { return rows_; }
  [[nodiscard]] const Scale& x_scale() const { return scales_[0]; }
  [[nodiscard]] const Scale& y_scale() const { return scales_[1]; }
  /// Of the t distribution that goes with standard_error().
  [[nodiscard]] double degrees_of_freedom() const;

  /// By the delta method, with the penalties taken as given.
  [[nodiscard]] double standard_error(const Functional& functional) const;

  /// The options' measure, within a window of times.
  [[nodiscard]] Association measure(const Window& window) const;
  [[nodiscard]] Window in_scores(const Window& window) const;
  /// Its least and greatest value over this fit and those that AIC cannot tell from its best.
  [[nodiscard]] Bounds range(const Association& measure) const;

  /// The measure refitted to each resample, at this fit's scale, grid and penalties.
  [[nodiscard]] std::vector<double> resample(const Association& measure,
                                             const Replicates& replicates,
                                             const Context& context) const;

  /// Notes what was chosen, and returns whether the fit converged.
  bool describe(Findings& findings) const;
  /// That, the estimate, its uncertainty and the test of independence.
  void report(Estimate& estimate, TauBounds bounds) const;
  /// Only the estimate and its uncertainty, within the context's window.
  void measure_into(Estimate& estimate, TauBounds bounds, const Context& context) const;

 private:
  [[nodiscard]] bool needs_sandwich() const { return clustered_ || !rows_.weights.empty(); }
  [[nodiscard]] const Likelihood& likelihood() const { return *fit_.likelihood; }
  [[nodiscard]] DeltaVariance variance(const Functional& functional) const;
  [[nodiscard]] std::vector<double> profile(const Estimate& estimate, const Association& measure,
                                            double design_effect, TauBounds bounds) const;
  void test_independence(Estimate& estimate) const;

  Rows rows_;
  bool clustered_;
  std::array<Scale, 2> scales_;
  std::array<double, 2> half_units_;
  Smoothing smoothing_;
  const Context& context_;
  SmoothFit fit_;
  /// The last resamples' coefficients, which a second measure need not fit again.
  mutable std::optional<std::pair<Replicates, Refits>> refitted_;
};

}  // namespace censtau::core
