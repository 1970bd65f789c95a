// Philox4x32-10, laid out as cuRAND lays it out: the key is the seed, the counter's upper half is
// the subsequence and its lower half numbers the blocks of four draws.
#pragma once

#include <cstdint>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

/// Under one seed, each purpose has separate streams.
enum class Purpose : std::uint16_t {
  kBootstrap = 0,
  kForest = 1,
  kImputation = 2,
  kMultiplier = 3,
  kSimulation = 4,
  kDirection = 5,
  kFolds = 6
};

inline constexpr int kReplicateBits = 48;
/// The replicate number of random draws that are made for the observed data, and not for a
/// resample.
inline constexpr std::uint64_t kObservedReplicate = (std::uint64_t{1} << kReplicateBits) - 1;

CENSTAU_SHARED std::uint64_t subsequence(Purpose purpose, std::uint64_t replicate) {
  return static_cast<std::uint64_t>(purpose) << kReplicateBits | replicate;
}

inline constexpr int kPhiloxRounds = 10;
inline constexpr std::uint32_t kPhiloxMultiplier0 = 0xD2511F53;
inline constexpr std::uint32_t kPhiloxMultiplier1 = 0xCD9E8D57;
inline constexpr std::uint32_t kPhiloxKeyStep0 = 0x9E3779B9;
inline constexpr std::uint32_t kPhiloxKeyStep1 = 0xBB67AE85;

struct PhiloxBlock {
  std::uint32_t word[4];  // NOLINT(modernize-avoid-c-arrays): std::array is host-only
};

CENSTAU_SHARED std::uint32_t low_half(std::uint64_t bits) {
  return static_cast<std::uint32_t>(bits);
}
CENSTAU_SHARED std::uint32_t high_half(std::uint64_t bits) { return low_half(bits >> 32); }

CENSTAU_SHARED PhiloxBlock philox(std::uint64_t seed, std::uint64_t stream, std::uint64_t block) {
  PhiloxBlock state{{low_half(block), high_half(block), low_half(stream), high_half(stream)}};
  std::uint32_t key0 = low_half(seed);
  std::uint32_t key1 = high_half(seed);
  for (int round = 0; round < kPhiloxRounds; ++round) {
    const std::uint64_t product0 = std::uint64_t{kPhiloxMultiplier0} * state.word[0];
    const std::uint64_t product1 = std::uint64_t{kPhiloxMultiplier1} * state.word[2];
    state = {{high_half(product1) ^ state.word[1] ^ key0, low_half(product1),
              high_half(product0) ^ state.word[3] ^ key1, low_half(product0)}};
    key0 += kPhiloxKeyStep0;
    key1 += kPhiloxKeyStep1;
  }
  return state;
}

/// Maps a random word to floor(word * count / 2^32). The outcomes' probabilities differ by a
/// relative count / 2^32 at most. Rejection sampling would remove that, but then draw k would no
/// longer be word k of the stream.
CENSTAU_SHARED std::uint32_t pick(std::uint32_t word, std::uint32_t count) {
  return high_half(std::uint64_t{word} * count);
}

}  // namespace censtau::shared
