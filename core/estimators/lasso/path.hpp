// The penalised fits of problem.hpp along a path of lambdas, and their cross-validation by Gehan's
// loss of the pooled out-of-fold residuals (Suder and Molstad 2022).
// tests/python/test_rank_regression.py checks both.
#pragma once

#include "core/estimators/lasso/problem.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

inline constexpr Option<Numbers> kLasso({.name = "lasso",
                                         .group = "Penalty",
                                         .help = "Penalties on the standardised coefficients; cv "
                                                 "chooses by cross-validation, among any given",
                                         .placeholder = "L,L|cv",
                                         .least = 0,
                                         .word = "cv"});
inline constexpr Option<double> kL1Ratio(
    {.name = "l1_ratio",
     .group = "Penalty",
     .help = "The lasso's share of the penalty; the rest is a ridge",
     .placeholder = "A",
     .default_value = 1,
     .least = 0,
     .most = 1});
inline constexpr Option<std::uint64_t> kFolds(
    {.name = "folds",
     .group = "Penalty",
     .help = "The number of folds in the cross-validation",
     .default_value = 5,
     .least = 2,
     .most = 100});

/// One lambda's fit, in the units of the time on the model's scale.
struct PathPoint {
  double lambda;
  Vector standardised;  // The coefficients for one standard deviation of each covariate.
  double objective;
  double gap;
  double validation_loss = kUndefined;
};

struct LassoPath {
  std::vector<PathPoint> points;  // As they were asked for, or from the heaviest penalty down.
  Vector deviations;              // The covariates' standard deviations.
  std::optional<std::size_t> chosen{};  // The point with the least validation loss.
};

/// Whether the caller will show every point of a cross-validated path. If it will not, a point that
/// is plainly not the best may have only a rough validation loss.
enum class Shown : std::uint8_t { kEveryPoint, kChosenPoint };

/// The sample is in value order, and its time on the model's scale. Without the option `lasso` it
/// is cross-validated.
LassoPath fit_path(const Sample& sample, const Times& time, Shown shown, const Context& context);

}  // namespace censtau::core
