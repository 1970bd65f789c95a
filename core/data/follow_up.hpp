#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "core/data/times.hpp"
#include "core/shared/order.hpp"

namespace censtau::core {

/// Whether every time is exact, missing or censored on the right; or on the left.
bool right_censored(const Times& time);
bool left_censored(const Times& time);
/// Whether one of those two holds.
inline bool is_one_sided(const Times& time) { return right_censored(time) || left_censored(time); }

/// The time as (t, inf) or t exactly: turned around if it is left-censored, and with a censoring
/// that includes its own time moved to just before it.
Times as_follow_up(const Times& time);

/// Ranks of right-censored times on one scale, the times one after another. An event at a value
/// has an even rank, and a censoring there the odd rank after it.
Buffer<shared::Rank> rank_follow_up(std::span<const Times* const> times);

inline bool is_event(std::uint32_t rank) { return rank % 2 == 0; }

/// Objections, for the table of methods.
std::string needs_one_sided(const Times& x, const Times& y);
std::string needs_right_censored(const Times& x, const Times& y);

}  // namespace censtau::core
