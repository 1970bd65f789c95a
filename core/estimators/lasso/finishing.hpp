#pragma once

#include "core/estimators/lasso/problem.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// Takes a fit from near its minimum to within `tolerance` of it, as far as a program of moderate
/// size can, and sets its objective, gap and pulls.
void finish_fit(PenalisedFit& fit, const Standardised& data, std::span<const double> weights,
                double tolerance, const DenseKernels& kernels, Workers& workers);

/// The terms that are not 0, and up to `more` of the others whose pulls most exceed `least`.
std::vector<std::uint32_t> terms_in_play(const PenalisedFit& fit, double least, std::size_t more);

}  // namespace censtau::core
