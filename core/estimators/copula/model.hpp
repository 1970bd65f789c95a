// A copula regression model for two censored times, given covariates z:
//
//   P(X > x, Y > y | z) = C(Sx(x | z), Sy(y | z); link = h0 + h'z),
//   S(t | z) = 1 - F(baseline(t) + beta'z).
//
// F gives proportional hazards, proportional odds or a probit, and the baseline is an increasing
// spline (layout.hpp). The estimand is Kendall's tau of C, which is that of two subjects with the
// same covariates: tau = 4 E C(U, V) - 1. All the parameters are fitted together by maximum
// likelihood; core/shared/copula_likelihood.hpp has a subject's likelihood.
//
// The approach is that of Sun and Ding (2021). Here the baseline is a quadratic spline in place of
// their sieve, the copula is chosen among one-parameter families, and the likelihood has a slight
// quadratic penalty.
//
// tests/python/test_copula.py checks that each fit maximises the plain likelihood in
// tests/reference/copulas.py.
#pragma once

#include "core/estimators/copula/families.hpp"
#include "core/estimators/copula/layout.hpp"
#include "core/estimators/copula/progress.hpp"
#include "core/model/method.hpp"
#include "core/numerics/bfgs.hpp"
#include "core/numerics/matrix.hpp"

namespace censtau::core::copula {

/// A point of the penalised log-likelihood, whose `value` includes the penalty.
struct LikelihoodPoint : ObjectivePoint {
  /// The number of the evaluator's vector of weights that this point's likelihood takes.
  std::uint32_t weights = 0;
  double log_likelihood = 0;
  /// The weight of the subjects whose likelihood underflows.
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
  Model(const Subjects& subjects, std::size_t knots, const Context& context,
        Progress& group_progress);

  /// Maximises by BFGS, starting from the inverse of the sum of the scores' outer products.
  [[nodiscard]] FitState fit(shared::CopulaShape shape, Theta start,
                             double tolerance = kTolerance) const;
  /// Runs BFGS on several fits in step, so that the backend evaluates them all in one batch.
  void maximise(shared::CopulaShape shape, std::span<FitState> fits,
                double tolerance = kTolerance) const;
  /// Fits each bootstrap replicate, starting from the data's fit. One that does not converge is
  /// empty.
  [[nodiscard]] std::vector<Theta> refit(shared::CopulaShape shape, const FitState& from,
                                         const Replicates& replicates) const;

  /// Returns the inverse of the observed information, or nothing if the fit is not at a maximum.
  [[nodiscard]] std::optional<RowMajor> covariance(shared::CopulaShape shape,
                                                   const FitState& fit) const;
  /// Returns the sum of the outer products of the scores. With `by_unit` that is the sandwich's
  /// meat, from each subject's or cluster's weighted score. Otherwise it estimates the information.
  [[nodiscard]] RowMajor outer_products(shared::CopulaShape shape, const Theta& theta,
                                        bool by_unit) const;

  /// P(X > x, Y > y) at these covariates, for each x with each y, which runs fastest.
  [[nodiscard]] std::vector<double> survival(shared::CopulaShape shape, const Theta& theta,
                                             std::span<const double> covariates,
                                             std::span<const double> xs,
                                             std::span<const double> ys) const;

  /// The default bound on the gain that a further Newton step would bring.
  static constexpr double kTolerance = 1e-8;
  Layout layout;
  /// Every evaluation is counted here.
  Progress& progress;

 private:
  void evaluate(shared::CopulaShape shape, std::span<LikelihoodPoint> points) const;
  /// Does as `maximise`, for fits that have been evaluated. Returns whether any has moved.
  bool climb(shared::CopulaShape shape, std::span<FitState> fits, double tolerance) const;
  /// Returns each column's coefficient. A spline's slopes are exp(theta), which keeps it
  /// increasing.
  [[nodiscard]] std::vector<double> coefficients(const Theta& theta) const;
  /// Turns a gradient by those coefficients into one by theta, by the chain rule.
  [[nodiscard]] Theta gradient_by_theta(const Theta& theta,
                                        std::span<const double> by_column) const;

  const Context& context_;
  RowMajor penalty_;
  std::unique_ptr<CopulaEvaluator> evaluator_;
};

}  // namespace censtau::core::copula
