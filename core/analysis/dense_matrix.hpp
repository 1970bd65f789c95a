// Computes a rectangular tile of a matrix of estimates, straight into the caller's arrays.
// tests/python/test_corr.py checks it against the definition and against the full results.
#pragma once

#include "core/data/cohort.hpp"
#include "core/model/frame.hpp"

namespace censtau::core {

/// Returns the options with the standard error turned off, unless it is wanted or the p-value is
/// derived from it.
Options for_dense(const Cohort& cohort, const Options& options, bool wants_se, bool wants_p);

/// Fills the tile, as the comment on censtau_matrix_tile describes.
Frame fill_tile(const Cohort& cohort, const Options& options, const censtau_execution& execution,
                const censtau_tile& tile);

}  // namespace censtau::core
