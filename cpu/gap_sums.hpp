#pragma once

#include "core/backend/program.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

/// Runs a GapSums step for one replicate. With no other replicates to fill the SIMD lanes, each
/// lane takes one of several neighbouring gaps. Each sum has the same terms in the same order as in
/// shared::sum_over_partners, so the bits agree.
void sum_gaps(censtau_simd simd, const core::GapPlan& plan, const double* mass, const double* curve,
              double* out, core::Workers& workers, const core::Progress& progress);

}  // namespace censtau::cpu
