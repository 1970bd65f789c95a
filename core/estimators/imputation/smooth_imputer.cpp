#include <algorithm>
#include <cmath>

#include "core/data/derived_times.hpp"
#include "core/estimators/imputation/imputer.hpp"
#include "core/estimators/smooth/identification.hpp"
#include "core/estimators/smooth/smooth_method.hpp"
#include "core/model/progress.hpp"

namespace censtau::core {
namespace {

/// Draws points from the fitted density, taken as flat within the cells of a fine lattice of
/// scores. Positions are counted in cells; the ranks of the points are all that tau needs.
///
/// A row has one option for each cell of x that its interval meets. The option is a box, whose
/// probability is its width in x times the mass of the y that it allows. In the serial design that
/// range of gaps is taken at the box's middle first time.
class PointImputer final : public Imputer {
 public:
  PointImputer(const SmoothFit& fit, const Rows& rows, const Times& x, const Times& y, bool serial)
      : cells_(2 * std::max(fit.c.rows(), fit.c.columns()) + 60) {
    fill_table(fit);
    const double x_shift = half_time_unit(x);
    const double y_shift = half_time_unit(y);
    for (std::size_t r = 0; r < rows.size(); ++r) {
      const std::uint32_t i = rows.subject(r);
      const double y_left = y.left()[i] - y_shift;
      const double y_right = y.right()[i] + y_shift;
      const double x_right = x.right()[i] + x_shift;
      const double from = position(fit.x().scale.score(x.left()[i] - x_shift));
      const double to =
          position(fit.x().scale.score(serial ? std::min(x_right, y_right) : x_right));
      for (double low = from; low < to || low == from; low = std::floor(low) + 1) {
        const double high = std::min(to, std::floor(low) + 1);
        const double first_time = serial ? fit.x().scale.time(score_at((low + high) / 2)) : 0;
        add_option({low, high, position(fit.y().scale.score(y_left - first_time)),
                    position(fit.y().scale.score(y_right - first_time))},
                   serial && y_left == y_right ? fit.y().scale.derivative(y_left - first_time) : 1);
      }
      plan.end_row();
    }
  }

  [[nodiscard]] Ends imputed_ends(std::size_t /*row*/,
                                  const shared::Imputed& drawn) const override {
    const Ends& box = boxes_[drawn.option];
    const double x = std::lerp(box[0], box[1], drawn.into_option);
    const double in_table =
        drawn.entry + drawn.into_entry - std::floor(box[0]) * static_cast<double>(cells_);
    const double y = std::clamp(in_table, box[2], box[3]);
    return {x, x, y, y};
  }

 private:
  static constexpr double kEdge = kGridEdge + 1;

  [[nodiscard]] double score_at(double cell) const {
    return kEdge * (2 * cell / static_cast<double>(cells_) - 1);
  }
  [[nodiscard]] double position(double score) const {
    const auto cells = static_cast<double>(cells_);
    return std::clamp((score / kEdge + 1) / 2 * cells, 0.0, cells - 1e-9);
  }

  void fill_table(const SmoothFit& fit) {
    const auto on_lattice = [&](const Grid& grid) {
      Matrix components(cells_, grid.size());
      for (std::size_t c = 0; c < cells_; ++c) {
        const auto cell = static_cast<double>(c);
        grid.add_components(score_at(cell), score_at(cell + 1), 1, components.row(c));
      }
      return components;
    };
    const DenseKernels& kernels = fit.model.softmax->kernels();
    const Matrix masses = times(kernels, times(kernels, on_lattice(fit.x().grid), fit.c),
                                on_lattice(fit.y().grid).transposed());
    // A little is added to each mass, so that a running sum near 1 can still resolve it.
    for (std::size_t e = 0; e < cells_ * cells_; ++e)
      plan.add_entry(masses(e / cells_, e % cells_) + 1e-13);
  }

  void add_option(const Ends& box, double jacobian) {
    const auto offset = static_cast<std::size_t>(box[0]) * cells_;
    const auto entry = [&](double y_position) {
      return offset + static_cast<std::size_t>(y_position);
    };
    const auto mass = [&](double y_position) {
      return plan.table_sums[entry(y_position)] - plan.sum_before(entry(y_position));
    };
    const auto sum_to = [&](double y_position) {
      return plan.sum_before(entry(y_position)) +
             (y_position - std::floor(y_position)) * mass(y_position);
    };
    const shared::ImputeRange range{sum_to(box[2]), sum_to(box[3])};
    const double y_probability =
        box[2] == box[3] ? mass(box[2]) * jacobian : range.high - range.low;
    plan.add_option(y_probability * (box[1] > box[0] ? box[1] - box[0] : 1) + 1e-300, range);
    boxes_.push_back(box);
  }

  std::size_t cells_;
  std::vector<Ends> boxes_;
};

}  // namespace

std::unique_ptr<Imputer> impute_from_smooth(const Sample& sample, TimePair pair, const Rows& rows,
                                            const Context& context, Estimate& estimate) {
  const SmoothFit fit = fit_density(sample, pair, stage_of(context, kFitShare));
  if (!fit.describe(estimate, context.options)) return nullptr;
  // The imputations take the fit as known, so their interval does not allow for the prior.
  diagnose_fit(estimate, fit, fit.evaluate(context.options, context.window()), sample.times[pair.x],
               sample.times[pair.y], context.options, false);
  return std::make_unique<PointImputer>(fit, rows, sample.times[pair.x], sample.times[pair.y],
                                        context.options[kDesign] == CENSTAU_DESIGN_SERIAL);
}

}  // namespace censtau::core
