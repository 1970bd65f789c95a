// How the censoring times of two parallel events relate: what the data shows, and what is assumed.
#pragma once

#include "core/data/rows.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// How many subjects one censoring time for both could not have produced. The times are follow-up.
std::size_t against_common_censoring(const Times& x, const Times& y);

/// The model for `auto`. `same_side` says whether the times were censored on the same side.
censtau_censoring choose_censoring(const Times& x, const Times& y, bool same_side);

/// Whether the two censoring times plainly go together, from rows of follow-up ranks.
bool censoring_times_go_together(const Rows& rows, const Context& context);

}  // namespace censtau::core
