// Thrust's sorts and scans, on the call's stream. They are slow to compile, so they stand apart.
#pragma once

#include <cstdint>

#include "cuda/runtime.hpp"

namespace censtau::cuda {

/// Stable.
void sort_by_key(const Stream& stream, std::size_t count, std::uint64_t* keys,
                 std::uint32_t* values);

/// Replaces each value by the sum of those before it. Doubles must be such that every sum of them
/// is exact, since the order of the additions is not fixed.
void scan(const Stream& stream, std::size_t count, std::uint32_t* values);
void scan(const Stream& stream, std::size_t count, double* values);

}  // namespace censtau::cuda
