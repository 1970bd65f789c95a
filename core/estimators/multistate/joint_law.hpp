// The fitted joint distribution of PFS (x) and overall survival (y), as masses on a grid of times
// that is the same for both.
#pragma once

#include <vector>

#include "core/estimators/multistate/laws.hpp"
#include "core/model/window.hpp"

namespace censtau::core::multistate {

class JointGrid {
 public:
  /// Puts the edges at quantiles under `theta`, and at each end of the window. The grid stays fixed
  /// when the functions below are given nearby parameters, so they are smooth in theta.
  JointGrid(std::span<const double> theta, Units units, const Window& window);

  /// Returns NaN if the window orders almost no pair.
  [[nodiscard]] double tau(std::span<const double> theta) const;
  [[nodiscard]] double share_dying_first(std::span<const double> theta) const;
  /// Returns P(Y > t) at each edge t.
  [[nodiscard]] std::vector<double> overall_survival(std::span<const double> theta) const;
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }

 private:
  /// Entry (k, l) is the probability that x is in cell k and y in cell l. Cell k ends at edge k,
  /// and the last cell is unbounded.
  [[nodiscard]] std::vector<double> masses(std::span<const double> theta) const;
  [[nodiscard]] std::size_t cells() const { return edges_.size() + 1; }
  [[nodiscard]] double middle(std::size_t cell) const;

  Units units_;
  Window window_;
  std::vector<double> edges_;
};

}  // namespace censtau::core::multistate
