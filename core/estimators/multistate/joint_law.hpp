// The fitted law of progression-free and overall survival, as masses on a grid of times.
#pragma once

#include <vector>

#include "core/estimators/multistate/laws.hpp"
#include "core/model/window.hpp"

namespace censtau::core::multistate {

class JointGrid {
 public:
  /// Placed for these parameters, with an edge at each end of the window. It serves any near them.
  JointGrid(std::span<const double> theta, Units units, const Window& window);

  /// NaN if the window orders next to no pair.
  [[nodiscard]] double tau(std::span<const double> theta) const;
  [[nodiscard]] double share_dying_first(std::span<const double> theta) const;
  /// At each of the edges.
  [[nodiscard]] std::vector<double> overall_survival(std::span<const double> theta) const;
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }

 private:
  /// Entry (k, l) is of x in cell k and y in cell l. A cell ends at its edge, and the last has
  /// none.
  [[nodiscard]] std::vector<double> masses(std::span<const double> theta) const;
  [[nodiscard]] std::size_t cells() const { return edges_.size() + 1; }
  [[nodiscard]] double middle(std::size_t cell) const;

  Units units_;
  Window window_;
  std::vector<double> edges_;
};

}  // namespace censtau::core::multistate
