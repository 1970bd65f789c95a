#pragma once

#include "core/backend/engine.hpp"
#include "core/model/frame.hpp"
#include "core/regression/gehan_fit.hpp"

namespace censtau::core {

/// For each group, an estimate for each covariate.
std::vector<Estimate> regress(const Cohort& cohort, std::size_t time,
                              const censtau_aft_options& options,
                              const censtau_execution& execution);

/// Gehan's test that the cohort's groups have the same distribution of the time.
Frame test_groups(const Cohort& cohort, std::size_t time);

/// The loss in the caller's own units and order of rows, for optimisers outside the library.
class GehanLoss {
 public:
  GehanLoss(const Cohort& cohort, std::size_t time, const censtau_aft_options& options,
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
