// The likelihood in a layout's parameters, and fits of it that advance together.
#pragma once

#include "core/estimators/copula/families.hpp"
#include "core/estimators/copula/layout.hpp"
#include "core/model/method.hpp"
#include "core/numerics/bfgs.hpp"
#include "core/numerics/matrix.hpp"

namespace censtau::core::copula {

/// A point of the penalised log-likelihood, whose `value` includes the penalty.
struct LikelihoodPoint : ObjectivePoint {
  /// Which of the evaluator's sets of weights the likelihood takes.
  std::uint32_t weights = 0;
  double log_likelihood = 0;
  double underflows = 0;
};

struct FitState : LikelihoodPoint {
  RowMajor inverse_hessian{};
  bool converged = false;
};

inline FitState start_at(Theta theta, RowMajor inverse_hessian = {}) {
  return {{{std::move(theta)}}, std::move(inverse_hessian)};
}

class Model {
 public:
  Model(const Subjects& subjects, std::size_t knots, const Context& context);

  /// From a start, with the outer products of its scores for a curvature.
  [[nodiscard]] FitState fit(shared::CopulaShape shape, Theta start,
                             double tolerance = kTolerance) const;
  /// BFGS, with one batch of evaluations for each step of them all.
  void maximise(shared::CopulaShape shape, std::span<FitState> fits,
                double tolerance = kTolerance) const;
  /// Each of the replicates' fits, from the data's own.
  [[nodiscard]] std::vector<Theta> refit(shared::CopulaShape shape, const FitState& from,
                                         const Replicates& replicates) const;

  /// The inverse of the observed information; nothing if the fit is at no maximum.
  [[nodiscard]] std::optional<RowMajor> covariance(shared::CopulaShape shape,
                                                   const FitState& at) const;
  /// Of the subjects' scores, or by unit for the sandwich.
  [[nodiscard]] RowMajor outer_products(shared::CopulaShape shape, const Theta& theta,
                                        bool by_unit) const;

  /// P(X > x, Y > y) at these covariates, for each x with each y, which runs fastest.
  [[nodiscard]] std::vector<double> survival(shared::CopulaShape shape, const Theta& theta,
                                             std::span<const double> covariates,
                                             std::span<const double> xs,
                                             std::span<const double> ys) const;

  /// Of the gain that a Newton step would bring.
  static constexpr double kTolerance = 1e-8;
  Layout layout;

 private:
  void evaluate(shared::CopulaShape shape, std::span<LikelihoodPoint> points) const;
  [[nodiscard]] std::vector<double> coefficients(const Theta& theta) const;
  [[nodiscard]] Theta by_parameter(const Theta& theta, std::span<const double> by_column) const;

  const Context& context_;
  RowMajor penalty_;
  std::unique_ptr<CopulaEvaluator> evaluator_;
};

}  // namespace censtau::core::copula
