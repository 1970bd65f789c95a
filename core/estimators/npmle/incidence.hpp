#pragma once

#include "core/estimators/npmle/cells.hpp"
#include "core/numerics/matrix.hpp"

namespace censtau::core {

/// Which of some ordered cells each observation holds, as runs of neighbours in that order. It is
/// the sparse matrix A of the likelihoods A p.
class Incidence {
 public:
  struct Run {
    std::uint32_t begin;
    std::uint32_t end;
  };

  Incidence(const CellGrid& grid, std::span<const Cell> cells);

  [[nodiscard]] std::size_t cells() const { return cells_; }
  [[nodiscard]] std::span<const Run> runs(std::size_t observation) const {
    return std::span(runs_).subspan(starts_[observation],
                                    starts_[observation + 1] - starts_[observation]);
  }

  /// These return A by_cell and A' by_observation. By prefix sums, each run costs O(1).
  [[nodiscard]] std::vector<double> times(std::span<const double> by_cell) const;
  [[nodiscard]] std::vector<double> transposed_times(std::span<const double> by_observation) const;
  /// The lower triangle of A' diag(by_observation) A.
  [[nodiscard]] Matrix gram(std::span<const double> by_observation) const;

 private:
  std::size_t cells_;
  std::vector<std::size_t> starts_{0};
  std::vector<Run> runs_;
};

}  // namespace censtau::core
