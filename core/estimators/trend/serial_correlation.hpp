// How far serial correlation inflates the variance of a trend's score.
//
// Let r be the rank residuals about the fitted line within each stratum, and R(t) their total over
// the subjects at the same x. Subjects at one x, such as a year's seasons, may go together, which
// multiplies the variance by sum R^2 / sum r^2 (Hirsch and Slack 1984). Successive totals may have
// an autocorrelation a, which multiplies it by (1 + a) / (1 - a). Each factor is used only if the
// residuals hint at it, so that independent records keep Kendall's test.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

struct SerialCorrelation {
  SerialCorrelation() = default;
  /// The sample's times are an exact x and the residuals.
  SerialCorrelation(const Sample& sample, const Context& context);

  [[nodiscard]] bool is_inflated() const { return inflation > 1; }
  /// The degrees of freedom of Student's t, for a variance that had `degrees` before it was
  /// inflated.
  [[nodiscard]] double degrees_with(double degrees) const {
    return is_inflated() ? 1 / (1 / degrees + reciprocal_degrees) : degrees;
  }

  /// Whether unstratified values at the same x are correlated, which `inflation` does not allow
  /// for.
  bool replicates_agree = false;
  /// Whether strata share values of x, but too few to tell if they go together.
  bool too_short = false;
  double inflation = 1;
  /// The inflation is as uncertain as a variance on 1 / reciprocal_degrees degrees of freedom.
  double reciprocal_degrees = 0;
};

}  // namespace censtau::core
