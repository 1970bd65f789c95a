#pragma once

#include <memory>

#include "core/backend/mixture.hpp"
#include "core/estimators/smooth/observations.hpp"

namespace censtau::core {

/// A basis for the mixture's log weights, a prior on its coefficients, and their posterior mode.
struct Model {
  /// Returns the task of finding the mode, starting from the current mode.theta.
  MixtureTask task(const Observations& observations, double tolerance, bool wants_covariance) {
    return {&observations.data, observations.weights, softmax.get(), &prior, &mode,
            tolerance,          wants_covariance};
  }

  [[nodiscard]] Matrix weights() const { return softmax->weights(mode.theta); }

  /// This is tr(I (I + P)^-1), with I the information and P the prior's precision.
  [[nodiscard]] double effective_parameters() const {
    double count = 0;
    for (std::size_t t = 0; t < prior.precision.size(); ++t)
      count += 1 - prior.precision[t] * mode.covariance(t, t);
    return count;
  }

  std::shared_ptr<const Softmax> softmax;
  Prior prior;
  MixtureFit mode;
  /// The basis's sizes and the penalties are kept only to be reported.
  Sizes basis{};
  std::array<double, 2> penalties{};
};

/// Newton's method stops when the squared distance to the mode, in standard errors, is below this.
/// The covariance is then taken within a millionth of a standard error of the mode, and
/// the last step goes much nearer, so no sixth decimal depends on the path that led there.
inline constexpr double kModeTolerance = 1e-13;

}  // namespace censtau::core
