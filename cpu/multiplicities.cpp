#include "cpu/multiplicities.hpp"

#include <algorithm>
#include <array>

#include "core/shared/philox.hpp"
#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/multiplicities.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::cpu::HWY_NAMESPACE {

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2

namespace hn = hwy::HWY_NAMESPACE;

// Each 64-bit lane computes one Philox block. Only its low half is meaningful, which is all that
// MulEven reads.
using Wide = hn::ScalableTag<std::uint64_t>;
using Narrow = hn::Repartition<std::uint32_t, Wide>;
using Words = hn::Vec<Wide>;
constexpr std::size_t kLanes = hn::MaxLanes(Wide());
// This many independent vectors hide the latency of the multiplication.
constexpr std::size_t kChains = HWY_TARGET == HWY_AVX3 ? 4 : 2;
constexpr std::size_t kBlocksAtOnce = kLanes * kChains;

HWY_INLINE Words multiply(Words words, std::uint32_t factor) {
  return hn::MulEven(hn::BitCast(Narrow(), words), hn::Set(Narrow(), factor));
}

HWY_INLINE Words high_half(Words words) {
  return hn::BitCast(Wide(), hn::Shuffle2301(hn::BitCast(Narrow(), words)));
}

/// Computes shared::philox and then shared::pick for kBlocksAtOnce consecutive blocks of four
/// draws.
HWY_INLINE void pick_units(std::uint64_t seed, std::uint64_t stream, std::uint64_t first_block,
                           std::uint32_t units, std::uint32_t* picked) {
  std::array<std::array<Words, 4>, kChains> state;
  for (std::size_t c = 0; c < kChains; ++c) {
    state[c] = {hn::Add(hn::Iota(Wide(), 0), hn::Set(Wide(), first_block + c * kLanes)),
                hn::Zero(Wide()), hn::Set(Wide(), stream), hn::Set(Wide(), stream >> 32)};
  }
#pragma GCC unroll 10
  for (std::uint32_t round = 0; round < shared::kPhiloxRounds; ++round) {
    const auto key = [round](std::uint32_t start, std::uint32_t step) HWY_ATTR {
      return hn::BitCast(Wide(), hn::Set(Narrow(), start + round * step));
    };
    const Words key0 = key(shared::low_half(seed), shared::kPhiloxKeyStep0);
    const Words key1 = key(shared::high_half(seed), shared::kPhiloxKeyStep1);
#pragma GCC unroll 4
    for (std::array<Words, 4>& word : state) {
      const Words product0 = multiply(word[0], shared::kPhiloxMultiplier0);
      const Words product1 = multiply(word[2], shared::kPhiloxMultiplier1);
      word = {hn::Xor3(high_half(product1), word[1], key0), product1,
              hn::Xor3(high_half(product0), word[3], key1), product0};
    }
  }
#pragma GCC unroll 4
  for (const std::array<Words, 4>& word : state) {
    for (std::size_t w = 0; w < 4; w += 2, picked += 2 * kLanes) {
      const auto odd = hn::BitCast(Narrow(), multiply(word[w], units));
      const auto even = hn::BitCast(Narrow(), high_half(multiply(word[w + 1], units)));
      hn::Store(hn::OddEven(odd, even), Narrow(), picked);
    }
  }
}

/// Returns where pick_units() stores a draw. The order matters only in the last, partial batch.
constexpr std::size_t place_of(std::size_t draw) {
  const std::size_t block = draw / 4;
  return block / kLanes * 4 * kLanes + draw % 4 / 2 * 2 * kLanes + block % kLanes * 2 + 1 -
         draw % 2;
}

void tally_draws(std::uint64_t seed, std::uint64_t stream, std::span<std::uint8_t> tally) {
  constexpr std::size_t kDraws = 4 * kBlocksAtOnce;
  const auto units = static_cast<std::uint32_t>(tally.size());
  std::uint8_t* counts = tally.data();
  HWY_ALIGN std::array<std::uint32_t, kDraws> picked;
  for (std::size_t drawn = 0; drawn < units; drawn += kDraws) {
    pick_units(seed, stream, drawn / 4, units, picked.data());
    if (drawn + kDraws > units) {
      for (std::size_t draw = 0; drawn + draw < units; ++draw) ++counts[picked[place_of(draw)]];
      return;
    }
#pragma GCC unroll 16
    for (const std::uint32_t unit : picked) ++counts[unit];
  }
}

#else

void tally_draws(std::uint64_t seed, std::uint64_t stream, std::span<std::uint8_t> tally) {
  const auto units = static_cast<std::uint32_t>(tally.size());
  for (std::size_t draw = 0; draw < units;) {
    for (const std::uint32_t word : shared::philox(seed, stream, draw / 4).word) {
      if (draw++ < units) ++tally[shared::pick(word, units)];
    }
  }
}

#endif

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {

void count_draws(censtau_simd simd, const core::Replicates& replicates, std::uint64_t replicate,
                 std::span<std::uint8_t> tally) {
  const bool drawn = replicates.scheme == core::Replicates::kBootstrap;
  std::fill(tally.begin(), tally.end(), drawn ? 0 : 1);
  if (replicates.scheme == core::Replicates::kLeaveOneOut && replicate < tally.size()) {
    tally[replicate] = 0;
  }
  if (!drawn) return;

  const std::uint64_t stream = shared::subsequence(shared::Purpose::kBootstrap, replicate);
  CENSTAU_FOR_SIMD(simd, tally_draws)(replicates.seed, stream, tally);
}

}  // namespace censtau::cpu
#endif
