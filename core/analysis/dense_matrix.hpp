// A tile of a matrix, into its caller's arrays.
#pragma once

#include "core/data/cohort.hpp"
#include "core/model/frame.hpp"

namespace censtau::core {

/// The options without a standard error, unless one is wanted or the p-value rests on it.
Options for_dense(const Cohort& cohort, const Options& options, bool wants_se, bool wants_p);

/// As censtau_matrix_tile describes it.
Frame fill_tile(const Cohort& cohort, const Options& options, const censtau_execution& execution,
                const censtau_tile& tile);

}  // namespace censtau::core
