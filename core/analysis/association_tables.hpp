// The estimates of tau and matrix, as tables that are ready for a paper.
#pragma once

#include <string>

#include "core/model/method.hpp"
#include "core/presentation/tables.hpp"

namespace censtau::core::view {

Blocks association_tables(const Showing& showing);

/// The estimates within windows, beside those that follow-up does not settle.
Blocks window_table(Estimates estimates);

/// Such as "both times up to 12", or "t11 from 6.5 and t13 up to 12".
std::string window_in_words(const Estimate& estimate);

/// The estimate whose description holds for them all.
const Estimate& representative(Estimates estimates);

/// Each cell of a matrix says on which side it is extrapolated, and they need not agree.
std::string common_estimand(Estimates estimates);

/// How the intervals were made.
std::string interval_kind(const Showing& showing);

/// Whether the estimator takes any number of times, and whether it pairs each with each other.
bool is_matrix(const Showing& showing);
inline bool is_square(const Showing& showing) {
  return is_matrix(showing) && showing.cohort.against == 0;
}

}  // namespace censtau::core::view
