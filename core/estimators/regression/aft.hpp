// Rank regression for the accelerated failure time model, log T = x'b + error, whose estimand b is
// the log time ratio. With l and r the left and right ends of the residuals, Gehan's estimate
// minimises the convex loss
//   L(b) = sum over i and j of wi wj max(0, lj - ri) / (sum of w)^2.
// For right censoring this is the loss of Jin, Lin, Wei and Ying (2003). We depart from them in
// taking any censoring, in minimising by a bundle method rather than a linear program, and in using
// a sandwich variance by default (gehan_fit.hpp). Under interval censoring Gehan's estimate is
// biased; logrank_fit.hpp has the alternative.
//
// tests/reference/gehan.hpp has the loss as a double loop, and tests/cli/test_regression.py
// compares the minimum with a linear program's.
#pragma once

#include "core/backend/engine.hpp"
#include "core/estimators/regression/gehan_fit.hpp"
#include "core/model/estimator.hpp"
#include "core/model/subsets.hpp"

namespace censtau::core {

inline constexpr Option<bool> kIdentity(
    {.name = "identity",
     .group = "Estimate",
     .help = "Regress the time itself and not its log, for signed values"});
enum class RankLoss { kGehan, kLogrank };
// With a deduced type, MinGW puts this in a different section in each unit.
inline constexpr std::array<const char*, 2> kLossNames{"gehan", "logrank"};
inline constexpr Option<RankLoss> kLoss({.name = "loss",
                                         .group = "Estimate",
                                         .help = "Gehan's weights, or the log-rank test's, which "
                                                 "allow for visits that depend on a covariate",
                                         .default_value = 0,
                                         .names = one_of<kLossNames>});
inline constexpr Option<bool> kInverseClusterSize({.name = "inverse_cluster_size",
                                                   .group = "Data",
                                                   .help = "Give every cluster the same weight"});
inline constexpr Option<censtau_se> kRegressionSe(
    {.name = "se",
     .group = "Estimate",
     .help = "The kind of standard error; auto is the sandwich",
     .default_value = CENSTAU_SE_AUTO,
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

/// Checks that the cohort suits a regression of that time, and returns it as fit_for_regression
/// does.
std::optional<Cohort> checked_for_regression(const Cohort& cohort, std::size_t time,
                                             const Options& options);

/// Fills in what every regression reports of a term, here the cohort's covariate k.
void describe_term(Estimate& term, const Cohort& cohort, const Subset& subset, std::size_t k,
                   const Options& options);

/// Whether some subjects can be ordered in a time on the model's scale. If not, warns.
bool check_two_sided(std::span<Estimate> terms, const Times& time);

/// The loss in the caller's own units and order of rows, for optimisers outside the library.
class GehanLoss {
 public:
  GehanLoss(const Cohort& cohort, std::size_t time, const Options& options,
            const censtau_execution& execution);

  [[nodiscard]] std::size_t terms() const { return terms_; }
  [[nodiscard]] std::size_t subjects() const { return weights_.size(); }
  /// The loss and subgradient at each vector of coefficients. `weights` is empty, or holds for each
  /// a vector that multiplies the sample's weights.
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
  Vector weights_in_use_;
  bool sample_weights_in_use_ = false;
};

}  // namespace censtau::core
