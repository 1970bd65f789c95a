#pragma once

#include "core/estimators/smooth/model.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// Returns each resample's posterior mode, with the scales, basis and prior held at those of the
/// original fit. A mode is empty where its fit did not converge.
std::vector<Coefficients> refit_resamples(const Model& fitted, const Observations& observations,
                                          const Replicates& replicates, MixtureBackend& backend,
                                          const Context& context, const Tick& tick);

}  // namespace censtau::core
