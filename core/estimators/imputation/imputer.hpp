#pragma once

#include <array>
#include <memory>

#include "core/data/rows.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// A fitted distribution, from which each subject's times are drawn given its observation.
class Imputer {
 public:
  Imputer() = default;
  Imputer(const Imputer&) = delete;
  Imputer& operator=(const Imputer&) = delete;
  virtual ~Imputer() = default;

  /// A left and a right end for x, and the same for y.
  using Ends = std::array<double, 4>;
  /// Turns a subject's random draw from the plan into its imputed times.
  [[nodiscard]] virtual Ends imputed_ends(std::size_t row, const shared::Imputed& drawn) const = 0;

  /// Whether the imputed y is a right-censored total time, and not the second of a pair.
  [[nodiscard]] virtual bool gives_totals() const { return false; }

  /// The distribution of each row's draw: first one of the row's options, and then an entry of a
  /// shared table within that option's range. The caller fills in plan.member_rows.
  ImputePlan plan;
};

/// The part of an estimate's progress that its fit stands for.
inline constexpr double kFitShare = 0.25;

/// Each of these notes its fit in the estimate, and advances the progress by that part. It returns
/// null if it has warned that there is nothing to draw from.
std::unique_ptr<Imputer> impute_from_npmle(const Rows& rows, const Context& context,
                                           Estimate& estimate);
std::unique_ptr<Imputer> impute_from_gap_npmle(const Sample& sample, TimePair pair,
                                               const Rows& rows, const Context& context,
                                               Estimate& estimate);
std::unique_ptr<Imputer> impute_from_smooth(const Sample& sample, TimePair pair, const Rows& rows,
                                            const Context& context, Estimate& estimate);

}  // namespace censtau::core
