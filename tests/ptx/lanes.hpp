// What the instructions' handlers share. Only forms that nvcc has been seen to emit for this
// project are known, and a modifier that is not understood makes the instruction unknown.
#pragma once

#include <algorithm>
#include <bit>
#include <type_traits>

#include "tests/ptx/kernel.hpp"

namespace ptx {

using Handler = decltype(Instruction::run);
using s32 = std::int32_t;
using s64 = std::int64_t;

// Lane l of any operand is read before lane l of the result is written, and no other lane is.
#define EACH_LANE(l) _Pragma("GCC ivdep") _Pragma("GCC unroll 4") for (u64 l = 0; l < kLanes; ++l)
#define EACH_ACTIVE(l, lanes) \
  for (u32 left = (lanes), l; l = std::countr_zero(left), left != 0; left &= left - 1)

template <class T>
T as(u64 bits) {
  if constexpr (std::is_same_v<T, double>)
    return std::bit_cast<double>(bits);
  else
    return static_cast<T>(bits);
}

template <class T>
u64 bits_of(T value) {
  if constexpr (std::is_same_v<T, double>)
    return std::bit_cast<u64>(value);
  else
    return static_cast<u64>(value);
}

inline u64 choose(u64 lanes, u64 l, u64 if_set, u64 if_clear) {
  return if_clear ^ ((if_set ^ if_clear) & -(lanes >> l & 1));
}

template <class Value>
[[gnu::always_inline]] inline void write(u64* to, u32 lanes, Value value) {
  if (lanes == kAllLanes) {
    EACH_LANE(l) to[l] = value(l);
  } else {
    EACH_LANE(l) to[l] = choose(lanes, l, value(l), to[l]);
  }
}

inline void write_predicate(Warp& warp, u32 which, u32 lanes, u32 value) {
  warp.predicates[which] = (warp.predicates[which] & ~lanes) | (value & lanes);
}

/// Calls `with` a value of the integer type of that name, of 16 bits or more unless kBytes.
template <bool kBytes = false, class With>
Handler with_integer(std::string_view type, With with) {
  if constexpr (kBytes) {
    if (type == "s8") return with(std::int8_t{});
    if (type == "u8" || type == "b8") return with(std::uint8_t{});
  }
  if (type == "s16") return with(std::int16_t{});
  if (type == "u16" || type == "b16") return with(std::uint16_t{});
  if (type == "s32") return with(s32{});
  if (type == "u32" || type == "b32") return with(u32{});
  if (type == "s64") return with(s64{});
  if (type == "u64" || type == "b64") return with(u64{});
  return nullptr;
}

/// Each returns null for an instruction that it does not know.
Handler decode_access(std::string name, std::string_view type, Instruction& in);
Handler decode_between_lanes(const Statement& statement, Instruction& in);

}  // namespace ptx
