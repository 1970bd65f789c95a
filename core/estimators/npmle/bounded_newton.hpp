#pragma once

#include "core/estimators/npmle/incidence.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// Raises the likelihood by one Newton step that keeps the masses at or above 0, or from a `cold`
/// start by some steps of EM. Leaves the masses adding up to 1, and returns the likelihoods.
std::vector<double> improve_masses(const Incidence& incidence, std::span<const double> weights,
                                   bool cold, std::vector<double>& masses, const Context& context);

}  // namespace censtau::core
