// Bogaerts and Lesaffre's (2008) penalised likelihood. With a the log weights, and Dx and Dy their
// third differences along each axis, it maximises (equation 2)
//   log-likelihood - lambda_x / 2 sum((Dx a)^2) - lambda_y / 2 sum((Dy a)^2).
// The two lambdas are given, or else chosen by AIC.
//
// The log weights are written in the eigenvectors of D'D, in which the penalty is diagonal, and so
// is an independent normal prior on each coefficient. It departs from the paper in three ways:
// - Only the smoothest eigenvectors are kept. The penalty all but removes the rough ones, and
//   leaving them out makes a fine grid as cheap as a coarse one.
// - The polynomials that third differences leave free have a prior (TensorBasis::precision).
// - AIC's degrees of freedom use the information of variance.hpp, since the Hessian can be
//   indefinite.
//
// The plain version is tests/reference/dense_smooth.py.
#pragma once

#include <vector>

#include "core/estimators/smooth/model.hpp"

namespace censtau::core {

struct PenalisedFits {
  /// The converged fit with the least AIC, if there is one.
  Model best;
  /// The mixture weights of the fits whose AIC is nearly as low, the best included. It is empty if
  /// both penalties were given.
  std::vector<Matrix> near_best_weights{};
  /// Whether a fit with penalties next to the best one's did not converge.
  bool incomplete = false;
};

PenalisedFits fit_with_difference_penalty(const Observations& observations, const Model& pilot,
                                          const Options& options, MixtureBackend& backend);

}  // namespace censtau::core
