#pragma once

#include <cstdint>
#include <span>

#include "core/backend/backend.hpp"

namespace censtau::cpu {

/// Writes how often one replicate holds each unit. Bytes keep the tally in the first-level cache;
/// the probability that a unit is drawn 256 times is below 1e-500.
void count_draws(censtau_simd simd, const core::Replicates& replicates, std::uint64_t replicate,
                 std::span<std::uint8_t> tally);

}  // namespace censtau::cpu
