#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "core/data/frequencies.hpp"
#include "core/data/times.hpp"
#include "core/shared/order.hpp"

namespace censtau::core {

/// These say whether every value is exact, missing, or censored on the named side.
bool right_censored(const Times& time);
bool left_censored(const Times& time);
/// Whether the time is censored on one side at most.
inline bool is_one_sided(const Times& time) { return right_censored(time) || left_censored(time); }

/// Returns the time in right-censored form, with each value either exactly t or (t, inf). A
/// left-censored time is reflected to -T, and a censoring that allows an event at t itself is moved
/// to just before t.
Times as_right_censored(const Times& time, const Frequencies& frequencies = {});

/// Ranks several right-censored times on one scale, and returns the ranks of one time after
/// another. An event at a value has an even rank and a censoring there has the next odd rank, so an
/// event at t comes before a censoring at t.
Buffer<shared::Rank> rank_follow_up(std::span<const Times* const> times);

inline bool is_event(std::uint32_t rank) { return rank % 2 == 0; }

/// These serve as a Method's `why_refused`: they say why the times will not do, or return an empty
/// text.
std::string needs_one_sided(const Times& x, const Times& y);
std::string needs_right_censored(const Times& x, const Times& y);

}  // namespace censtau::core
