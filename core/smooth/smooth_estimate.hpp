#pragma once

#include <cstdint>
#include <vector>

#include "core/data/rows.hpp"
#include "core/model/method.hpp"
#include "core/pairs/pair_report.hpp"
#include "core/smooth/measures.hpp"
#include "core/smooth/search.hpp"
#include "core/smooth/variance.hpp"

namespace censtau::core {

/// A smooth fit to rows, and the uncertainty of what is computed from it.
class SmoothEstimate {
 public:
  /// `observe` gives one observation a row.
  SmoothEstimate(Rows rows, bool clustered, std::array<Scale, 2> scales,
                 std::function<Observations(Sizes)> observe, Smoothing smoothing,
                 const Context& context);

  [[nodiscard]] const SmoothFit& fit() const { return fit_; }
  [[nodiscard]] const Rows& rows() const { return rows_; }
  [[nodiscard]] const Scale& x_scale() const { return scales_[0]; }
  [[nodiscard]] const Scale& y_scale() const { return scales_[1]; }
  /// Of the t distribution that goes with standard_error().
  [[nodiscard]] double degrees_of_freedom() const;

  /// By the delta method, with the penalties taken as given.
  [[nodiscard]] double standard_error(const Functional& functional) const;
  [[nodiscard]] double standard_error(censtau_measure measure) const;

  /// The measure refitted to each resample, at this fit's scale, grid and penalties.
  [[nodiscard]] std::vector<double> resample(const Replicates& replicates) const;

  /// Notes what was chosen, and returns whether the fit converged.
  bool describe(Findings& findings) const;
  /// That, the estimate, its uncertainty and the test of independence.
  void report(Estimate& estimate, TauBounds bounds) const;

 private:
  [[nodiscard]] bool needs_sandwich() const { return clustered_ || !rows_.weights.empty(); }
  [[nodiscard]] Likelihood likelihood() const;
  [[nodiscard]] DeltaVariance variance(const Functional& functional) const;
  [[nodiscard]] std::vector<double> profile(const Estimate& estimate, double design_effect,
                                            TauBounds bounds) const;
  void test_independence(Estimate& estimate) const;

  Rows rows_;
  bool clustered_;
  std::array<Scale, 2> scales_;
  const Context& context_;
  const DenseKernels& kernels_;
  std::vector<double> weights_;
  SmoothFit fit_;
};

}  // namespace censtau::core
