#include <algorithm>

#include "core/data/derived_times.hpp"
#include "core/estimators/imputation/imputer.hpp"
#include "core/estimators/npmle/distribution.hpp"
#include "core/estimators/npmle/gap_npmle.hpp"
#include "core/estimators/npmle/npmle.hpp"

namespace censtau::core {
namespace {

/// Betensky and Finkelstein's (1999) imputation. A subject is given one of the support's rectangles
/// within its observed one, with probability proportional to the NPMLE's mass.
class RectangleImputer final : public Imputer {
 public:
  RectangleImputer(const Rows& rows, const Npmle& fit) {
    for (const double mass : fit.masses()) plan.add_entry(mass);
    const Incidence incidence = fit.incidence();
    for (std::size_t r = 0; r < rows.size(); ++r) {
      for (const Incidence::Run run : incidence.runs(r)) {
        const shared::ImputeRange range{plan.sum_before(run.begin), plan.sum_before(run.end)};
        plan.add_option(range.high - range.low, range);
        runs_.push_back(run);
      }
      plan.end_row();
    }
    // Ranks serve as well as times, and say how each end is open or closed.
    for (const Npmle::Bounds& bounding_rows : fit.bounds(rows)) {
      const auto ends = [](std::uint32_t low, std::uint32_t high) {
        return std::pair(low == high ? low : low - 0.5, static_cast<double>(high));
      };
      const auto [x_left, x_right] =
          ends(rows.x[bounding_rows.x_left].low, rows.x[bounding_rows.x_right].high);
      const auto [y_left, y_right] =
          ends(rows.y[bounding_rows.y_left].low, rows.y[bounding_rows.y_right].high);
      rectangles_.push_back({x_left, x_right, y_left, y_right});
    }
  }

  [[nodiscard]] Ends imputed_ends(std::size_t /*row*/,
                                  const shared::Imputed& drawn) const override {
    return rectangles_[std::clamp(drawn.entry, runs_[drawn.option].begin,
                                  runs_[drawn.option].end - 1)];
  }

 private:
  std::vector<Incidence::Run> runs_;
  std::vector<Ends> rectangles_;
};

/// Kang and Kim's (2021) imputation. A first time u and a gap v are drawn together, with
/// probability proportional to f(u) w(v) among those that the subject's intervals allow. Events
/// that were seen get exact times, and censored ones stay censored.
class GapImputer final : public Imputer {
 public:
  GapImputer(const Rows& rows, const Times& first, const Times& second, const GapNpmle& fit)
      : first_(fit.first().points), gap_(fit.gap().points) {
    // A closed censoring comes before the events at its time.
    const double first_shift = half_time_unit(first);
    const double second_shift = half_time_unit(second);
    for (const double mass : fit.gap().masses) plan.add_entry(mass);
    for (std::size_t r = 0; r < rows.size(); ++r) {
      for (const GapOption option : fit.options(r)) {
        const shared::ImputeRange range{plan.sum_before(option.begin), plan.sum_before(option.end)};
        plan.add_option(fit.first().masses[option.first] * (range.high - range.low), range);
        options_.push_back(option);
      }
      if (fit.options(r).empty()) {
        plan.add_option(1, {0, 1});
        options_.push_back({0, 0, 1});
      }
      plan.end_row();
      const std::uint32_t i = rows.subject(r);
      observed_.push_back({first.left()[i] - first_shift, first.right()[i],
                           second.left()[i] - second_shift, second.right()[i]});
    }
  }

  [[nodiscard]] bool gives_totals() const override { return true; }

  [[nodiscard]] Ends imputed_ends(std::size_t row, const shared::Imputed& drawn) const override {
    const Ends& observed = observed_[row];
    const auto [first_left, first_right, second_left, second_right] = observed;
    if (first_right == kInfinity) return observed;
    const GapOption option = options_[drawn.option];
    const double u = first_[option.first];
    if (second_right == kInfinity) return {u, u, std::max(u, second_left), kInfinity};
    // Rounding must not carry the total past a censoring at its own right end.
    const double total =
        std::min(u + gap_[std::clamp(drawn.entry, option.begin, option.end - 1)], second_right);
    return {u, u, total, total};
  }

 private:
  std::vector<double> first_;
  std::vector<double> gap_;
  std::vector<GapOption> options_;
  std::vector<Ends> observed_;
};

}  // namespace

std::unique_ptr<Imputer> impute_from_npmle(const Rows& rows, const Context& context,
                                           Estimate& estimate) {
  const Npmle fit(rows, context, kFitShare * context.share);
  fit.report(estimate);
  return std::make_unique<RectangleImputer>(rows, fit);
}

std::unique_ptr<Imputer> impute_from_gap_npmle(const Sample& sample, TimePair pair,
                                               const Rows& rows, const Context& context,
                                               Estimate& estimate) {
  const Times first = bounded_below(sample, sample.times[pair.x], estimate);
  const GapNpmle fit(rows, first, sample.times[pair.y], context.workers, kFitShare * context.share);
  fit.report(estimate);
  return std::make_unique<GapImputer>(rows, first, sample.times[pair.y], fit);
}

}  // namespace censtau::core
