// Fits that advance together, with one batch of the backend's evaluations a step. `weights` holds a
// vector for each fold.
#pragma once

#include "core/estimators/lasso/problem.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// For few terms: to their minima, by the bundle method. Sets each objective and gap.
void minimise_by_bundles(std::span<PenalisedFit> fits, const Standardised& data,
                         std::span<const double> weights, const Context& context);

/// For many: to near their minima over these terms, by accelerated proximal steps (Beck and
/// Teboulle 2009). The loss is smooth but for its smallest scale.
void approach_minima(std::span<PenalisedFit> fits, std::span<const std::uint32_t> terms,
                     const Standardised& data, std::span<const double> weights,
                     const Context& context);

}  // namespace censtau::core
