// The partial order of censored times, and the score of a pair of subjects.
#pragma once

#include <cstdint>
#include <cstring>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

/// Returns an integer that orders as the doubles do, with both zeros equal. A double's bits rise
/// with its magnitude, so a negative one has all its bits flipped, and a positive one its sign bit.
CENSTAU_SHARED std::uint64_t ordered_key(double value) {
  const double unsigned_zero = value + 0.0;
  std::int64_t bits = 0;
  memcpy(&bits, &unsigned_zero, sizeof bits);
  return static_cast<std::uint64_t>(bits) ^
         (static_cast<std::uint64_t>(bits >> 63) | (std::uint64_t{1} << 63));
}

/// The lowest and highest rank that a time allows. Values take the even ranks, and "just after a
/// value" the odd rank above it.
struct alignas(8) Rank {
  std::uint32_t low;
  std::uint32_t high;
};

CENSTAU_SHARED bool is_exact(Rank time) { return time.low == time.high; }

/// +1 if a is before b, -1 if it is after, and 0 if they are tied or unordered.
CENSTAU_SHARED int order(Rank a, Rank b) {
  return static_cast<int>(a.high < b.low) - static_cast<int>(b.high < a.low);
}

CENSTAU_SHARED bool tied(Rank a, Rank b) {
  return a.low == b.high && a.high == b.low && is_exact(a);
}

inline constexpr std::int8_t kTiedScore = 0;
inline constexpr std::int8_t kUnorderedScore = 2;

/// Returns the censtau_score of two different subjects: 1 if they are concordant, -1 if discordant,
/// kTiedScore if tied in either time, and otherwise kUnorderedScore.
CENSTAU_SHARED std::int8_t pair_score(Rank x_a, Rank y_a, Rank x_b, Rank y_b) {
  const int product = order(x_a, x_b) * order(y_a, y_b);
  const bool known = product != 0 || tied(x_a, x_b) || tied(y_a, y_b);
  return static_cast<std::int8_t>(known ? product : kUnorderedScore);
}

}  // namespace censtau::shared
