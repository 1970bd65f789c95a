#include "core/estimators/weighting/general_ipcw.hpp"

#include <algorithm>
#include <cmath>

#include "core/estimators/weighting/surface_cells.hpp"

namespace censtau::core {
namespace {

class GeneralIpcw final : public WeightedEstimator {
 public:
  GeneralIpcw(Rows ranked_rows, const RightCensoredPair& pair)
      : WeightedEstimator(std::move(ranked_rows)), sign_(pair.sign()) {
    constexpr std::size_t kFewestBins = 256;
    const std::size_t most_bins =
        std::max(kFewestBins, static_cast<std::size_t>(4 * std::sqrt(rows().subject_count())));
    const auto [x, y] = add_marginal_diagnostics(pair);
    SurfaceCells cells = gather_cells(program(), {rows(), x, most_bins}, {rows(), y, most_bins});
    const Column sums = program()->surface(cells.mass, cells.self_mass, std::move(cells.plan));
    for (std::size_t s = 0; s < sums_.size(); ++s)
      sums_[s] = program()->total({sums.offset + s, 1});
  }

 private:
  [[nodiscard]] double statistic(Outputs outputs) const override {
    const double usable = outputs[sums_[shared::kSurfaceUsable]];
    // Adding zero keeps a reflected 0 from printing as -0.
    return 0.0 + sign_ * weighted_ratio(outputs[sums_[shared::kSurfaceScore]],
                                        usable - outputs[sums_[shared::kSurfaceSelf]],
                                        1e-11 * usable);
  }

  void describe(Estimate& estimate, const Observed& /*observed*/) const override {
    estimate.note("censoring", "general");
  }

  double sign_;
  std::array<Output, shared::kSurfaceSums> sums_{};
};

}  // namespace

std::unique_ptr<WeightedEstimator> make_general_ipcw(Rows rows, const RightCensoredPair& pair) {
  return std::make_unique<GeneralIpcw>(std::move(rows), pair);
}

}  // namespace censtau::core
