// Rows laid out on the grid of a survival surface.
#pragma once

#include "core/estimators/pairs/row_program.hpp"
#include "core/estimators/weighting/ranked_window.hpp"

namespace censtau::core {

/// One time's axis of the surface. Past `most_bins` event times, neighbouring ones share a bin,
/// which keeps the surface's cost linear in the subjects. Pairs in one bin then score 0, but they
/// are few and hardly associated, so the error falls as the square of the number of bins.
class SurfaceAxis {
 public:
  /// No bin holds ranks from both sides of one of the `cuts`, which are even and ascending.
  SurfaceAxis(const Rows& rows, std::span<const std::uint32_t> ranks, std::size_t most_bins,
              std::span<const std::uint32_t> cuts = {});

  [[nodiscard]] std::uint32_t bins_before(std::uint32_t cut) const {
    return cut < 2 ? 0 : bins_begun_[std::min<std::size_t>(cut / 2, bins_begun_.size()) - 1];
  }

  /// Each row's slot: 2k + 1 for an event in bin k, and 2k for a censoring after k bins.
  std::vector<std::uint32_t> slots;
  std::uint32_t bins = 0;
  bool binned = false;

 private:
  /// The number of bins that begin at or before each distinct time, indexed by rank / 2.
  std::vector<std::uint32_t> bins_begun_;
};

/// Each row's rank, as if follow-up ended with the window.
std::vector<std::uint32_t> ranks_within(std::span<const shared::Rank> ranks, RankedWindow window);

/// The occupied cells of the grid, with each one's sum of weights and of squared weights.
struct SurfaceCells {
  Column mass;
  Column self_mass;
  SurfacePlan plan;
};

SurfaceCells gather_cells(RowProgram& program, const SurfaceAxis& x, const SurfaceAxis& y);

}  // namespace censtau::core
