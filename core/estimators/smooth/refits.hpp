#pragma once

#include "core/estimators/smooth/model.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// Each resample's posterior mode, under the fit's own scales, basis and prior. It is empty where
/// the fit did not converge.
std::vector<Coefficients> refit_resamples(const Model& fitted, const Observations& observations,
                                          const Replicates& replicates, MixtureBackend& backend,
                                          const Context& context, const Tick& tick);

}  // namespace censtau::core
