#pragma once

#include <cstdint>
#include <vector>

#include "core/analysis/method.hpp"
#include "core/data/rows.hpp"
#include "core/smooth/measures.hpp"
#include "core/smooth/search.hpp"

namespace censtau::core {

/// A smooth fit to rows, and the uncertainty of what is computed from it.
class SmoothEstimate {
 public:
  /// `observe` gives one observation a row.
  SmoothEstimate(Rows rows, bool clustered, std::function<Observations(Sizes)> observe,
                 const Context& context);

  [[nodiscard]] const SmoothFit& fit() const { return fit_; }
  [[nodiscard]] const Rows& rows() const { return rows_; }
  /// Of the t distribution that goes with standard_error().
  [[nodiscard]] double degrees_of_freedom() const;

  /// By the delta method.
  [[nodiscard]] double standard_error(const Functional& functional) const;

  /// The measure refitted to each resample, at this fit's scale, grid and penalties.
  [[nodiscard]] std::vector<double> resample(const Replicates& replicates) const;

  /// Fills in the estimate, its uncertainty, and what was chosen.
  void report(Estimate& estimate) const;

 private:
  /// Each row's weight, given each unit's multiplicity; all ones if that is empty.
  [[nodiscard]] std::vector<double> weigh(std::span<const std::uint32_t> multiplicities) const;
  [[nodiscard]] double member_weight(std::size_t member) const {
    return rows_.weights.empty() ? 1 : rows_.weights[member];
  }

  Rows rows_;
  bool clustered_;
  const Context& context_;
  const DenseKernels& kernels_;
  std::vector<double> weights_;
  SmoothFit fit_;
};

}  // namespace censtau::core
