#pragma once

#include "core/data/rows.hpp"
#include "core/model/method.hpp"
#include "core/smooth/search.hpp"

namespace censtau::core {

/// Each resample's coefficients; empty where its fit did not converge.
using Refits = std::vector<Coefficients>;

/// At the fit's scale, grid and penalties. The resamples advance together, and each takes the same
/// path whichever others it is with.
Refits refit_resamples(const SmoothFit& fit, const Rows& rows, const Replicates& replicates,
                       const Context& context, const Tick& tick);

}  // namespace censtau::core
