#pragma once

#include "core/estimators/lasso/problem.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// Takes a fit from near its minimum to within `tolerance` of it, and sets its objective, gap and
/// scores. It stops short, with a larger gap, if that needs too large a problem or too many rounds.
/// With an infinite tolerance the fit stays where it is.
void finish_fit(PenalisedFit& fit, const Standardised& data, std::span<const double> weights,
                double tolerance, const DenseKernels& kernels, Workers& workers);

/// The terms that are not 0, and up to `more` of the others, taking the largest absolute scores
/// above `least`.
std::vector<std::uint32_t> terms_in_play(const PenalisedFit& fit, double least, std::size_t more);

}  // namespace censtau::core
