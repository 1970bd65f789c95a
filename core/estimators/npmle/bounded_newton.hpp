#pragma once

#include "core/estimators/npmle/incidence.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// Raises the likelihood by one Newton step that keeps the masses at or above 0 and one EM step, or
/// from a `cold_start` by EM alone. Leaves the masses adding up to 1, and returns each
/// observation's likelihood.
std::vector<double> improve_masses(const Incidence& incidence, std::span<const double> weights,
                                   bool cold_start, std::vector<double>& masses,
                                   const Context& context);

}  // namespace censtau::core
