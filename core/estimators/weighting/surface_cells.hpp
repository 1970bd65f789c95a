// Rows laid out on the grid of a survival surface.
#pragma once

#include "core/estimators/pairs/row_program.hpp"
#include "core/estimators/weighting/ranked_window.hpp"

namespace censtau::core {

/// One time's rows on the surface. Past some number of event times, neighbouring ones share a bin,
/// which keeps the surface's cost linear in the subjects. Pairs in one bin then score 0, but they
/// are few and hardly associated, so the error falls as the square of the number of bins.
class SurfaceAxis {
 public:
  /// No bin holds ranks from both sides of one of the `cuts`, which are even and ascending.
  SurfaceAxis(const Rows& rows, std::span<const std::uint32_t> ranks, std::size_t most_bins,
              std::span<const std::uint32_t> cuts = {});

  [[nodiscard]] std::uint32_t bins_before(std::uint32_t cut) const {
    return cut < 2 ? 0 : begun_[std::min<std::size_t>(cut / 2, begun_.size()) - 1];
  }

  std::vector<std::uint32_t> slots;
  std::uint32_t bins = 0;
  bool binned = false;

 private:
  std::vector<std::uint32_t> begun_;  // By half the rank.
};

/// Each row's rank, as if follow-up ended with the window.
std::vector<std::uint32_t> ranks_within(std::span<const shared::Rank> ranks, RankedWindow window);

struct SurfaceCells {
  Column mass;
  Column self_mass;
  SurfacePlan plan;
};

SurfaceCells gather_cells(RowProgram& program, const SurfaceAxis& x, const SurfaceAxis& y);

}  // namespace censtau::core
