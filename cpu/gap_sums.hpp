#pragma once

#include "core/backend/program.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

/// A GapSums step for one replicate. With no others to fill the lanes, neighbouring gaps do; each
/// sum takes the same terms in the same order as shared::sum_over_partners.
void sum_gaps(censtau_simd simd, const core::GapPlan& plan, const double* mass, const double* curve,
              double* out, core::Workers& workers);

}  // namespace censtau::cpu
