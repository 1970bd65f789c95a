// Fits that advance together, with one batch of the backend's evaluations a step. `weights` holds a
// vector for each fold. Each function reports the context's share of the progress.
#pragma once

#include "core/estimators/lasso/problem.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// For few terms, this takes the fits to their minima by the bundle method, and sets each objective
/// and gap.
void minimise_by_bundles(std::span<PenalisedFit> fits, const Standardised& data,
                         std::span<const double> weights, const Context& context);

/// For many terms, this takes the fits near their minima over `terms`, by accelerated proximal
/// gradient steps (FISTA; Beck and Teboulle 2009). Those need a smooth loss, which Gehan's nearly
/// is except on the scale of its kinks.
void approach_minima(std::span<PenalisedFit> fits, std::span<const std::uint32_t> terms,
                     const Standardised& data, std::span<const double> weights,
                     const Context& context);

}  // namespace censtau::core
