// A least-significant-digit radix sort, for a processor without wide vectors.
#pragma once

#include <cstdint>
#include <span>

namespace censtau::core {

/// The words are already in order of their lowest `ordered_bits`.
void radix_sort(std::span<std::uint64_t> words, int ordered_bits);

}  // namespace censtau::core
