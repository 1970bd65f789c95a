// Gehan's rank regression of log T = x'b + error (Jin, Lin, Wei and Ying 2003).
// With l and r the ends of the residuals, b minimises the convex loss
//   sum over i and j of wi wj max(0, lj - ri) / (sum of w)^2.
#pragma once

#include "core/backend/engine.hpp"
#include "core/model/estimator.hpp"
#include "core/regression/gehan_fit.hpp"

namespace censtau::core {

inline constexpr Option<bool> kIdentity(
    {.name = "identity",
     .group = "Estimate",
     .help = "Regress the time itself and not its log, for signed values"});
inline constexpr Option<bool> kInverseClusterSize({.name = "inverse_cluster_size",
                                                   .group = "Data",
                                                   .help = "Give every cluster the same weight"});
inline constexpr Option<censtau_se> kRegressionSe(
    {.name = "se",
     .group = "Estimate",
     .help = "The kind of standard error; auto is the sandwich",
     .fallback = CENSTAU_SE_AUTO,
     .names = one_of<kErrorNames>,
     .offers = [](std::int32_t se) {
       return se == CENSTAU_SE_AUTO || se == CENSTAU_SE_NONE || se == CENSTAU_SE_BOOTSTRAP ||
              se == CENSTAU_SE_SANDWICH;
     }});
inline constexpr Option<std::uint64_t> kRefits({.name = "replicates",
                                                .group = "Estimate",
                                                .help = "Bootstrap replicates",
                                                .otherwise = "500",
                                                .least = 2,
                                                .most = 1e9,
                                                .zero_chooses = true});

/// For each group, an estimate for each covariate.
std::vector<Estimate> regress(const Cohort& cohort, std::size_t time, const Options& options,
                              const censtau_execution& execution);

inline constexpr std::array kAftInputs{
    kOnlyTime, Input{"covariates", "covariates", "Numbers, or text that becomes indicators", true},
    kGroups,   kWeights,
    kClusters, kCounts};

inline constexpr Estimator kAft{
    .name = "aft",
    .kind = "coefficients",
    .title = "Gehan rank regression",
    .summary = "Gehan rank regression: the accelerated failure time model",
    .source = "Jin, Lin, Wei and Ying (2003)",
    .inputs = kAftInputs,
    .options =
        [] {
          return OptionList{&kIdentity, &kInverseClusterSize, &kRegressionSe, &kRefits, &kLevel,
                            &kSeed} +
                 computing_options();
        },
    .run = [](const Request& asked) -> Answer {
      return regress(asked.cohort, asked.times[0], asked.options, asked.execution);
    },
    .answer =
        "For each group, an estimate for each term. The details hold objective, optimality_gap and "
        "time_ratio.",
    .example = "trial.csv --y days:event --covariates age,arm --cluster site",
    .method = CENSTAU_METHOD_GEHAN,
    .method_name = "gehan"};

/// The loss in the caller's own units and order of rows, for optimisers outside the library.
class GehanLoss {
 public:
  GehanLoss(const Cohort& cohort, std::size_t time, const Options& options,
            const censtau_execution& execution);

  [[nodiscard]] std::size_t terms() const { return terms_; }
  [[nodiscard]] std::size_t subjects() const { return weights_.size(); }
  /// `weights` may be empty.
  void evaluate(std::span<const double> coefficients, std::span<const double> weights,
                std::span<double> losses, std::span<double> subgradients);

 private:
  Engine engine_;
  std::size_t terms_;
  Buffer<double> left_;
  Buffer<double> right_;
  Buffer<double> covariates_;
  Vector weights_;
  std::unique_ptr<GehanEvaluator> evaluator_;
  Vector in_use_;
  bool own_weights_in_use_ = false;
};

}  // namespace censtau::core
