// How the censoring times of two parallel events relate: what the data shows, and what is assumed.
#pragma once

#include "core/data/rows.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// Counts the subjects who are followed in one time after the other is censored, which one
/// censoring time for both cannot produce. Both times must be right-censored.
std::size_t common_censoring_violations(const Times& x, const Times& y,
                                        const Frequencies& frequencies = {});

/// Chooses the censoring model for `auto`. `same_side` says whether the times were censored on the
/// same side.
censtau_censoring choose_censoring(const Times& x, const Times& y, bool same_side);

/// Whether the two censoring times are both notably and significantly associated. The rows hold the
/// ranks of rank_follow_up().
bool censoring_times_are_dependent(const Rows& rows, const Context& context);

}  // namespace censtau::core
