// Bogaerts and Lesaffre's (2008) own model. The log weights pay a penalty on their squared third
// differences along each axis, and the two penalties are given, or else chosen by AIC.
//
// The log weights are written in the eigenvectors of that penalty, smoothest first. It all but
// removes the rough ones, so leaving them out makes a fine grid as cheap as a coarse one.
#pragma once

#include <vector>

#include "core/estimators/smooth/model.hpp"

namespace censtau::core {

struct PenalisedFits {
  /// The converged fit with the least AIC, if there is one.
  Model best;
  /// The weights of those that AIC cannot tell from it.
  std::vector<Matrix> rivals{};
  /// Whether a fit with penalties next to the best one's did not converge.
  bool incomplete = false;
};

PenalisedFits fit_with_difference_penalty(const Observations& observations, const Model& pilot,
                                          const Options& options, MixtureBackend& backend);

}  // namespace censtau::core
