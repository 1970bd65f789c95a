// The smooth fit's likelihood in the serial design, where the mixture f is of the first time u and
// the gap v. A subject with its first time in (L1, R1] and its second in (L2, R2] contributes
//   the integral of f(u, v) over L1 < u <= R1 and L2 - u < v <= R2 - u.
// This extends Bogaerts and Lesaffre (2008), who treat only rectangles. Unlike Kang and Kim's
// (2021) fit, it does not take u and v as independent. gap_quadrature.hpp evaluates the integral.
#pragma once

#include "core/estimators/smooth/observations.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// Fits the scales of the first time and the gap, and tabulates each row's likelihood.
Observations observe_gaps(const Sample& sample, TimePair pair, const Context& context);

}  // namespace censtau::core
