#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "core/backend/shared/sums.hpp"

namespace censtau::cpu {

/// One replicate a lane. These are the compiler's own vectors and not Highway's, because they take
/// the operators that the arithmetic shared with the GPU is written in.
template <class Entry, std::size_t kBytes>
struct VectorLanes {
  using Mass [[gnu::vector_size(kBytes)]] = Entry;
  // A sum of products of two columns' counts is at most the product of their totals, so with 16-bit
  // counts it fits 32 bits.
  using Product = std::conditional_t<sizeof(Entry) == 2, std::int32_t, double>;
  using Real [[gnu::vector_size(kBytes / sizeof(Entry) * sizeof(Product))]] = Product;
  static constexpr bool kCounts = shared::SingleLane<Entry>::kCounts;
  static CENSTAU_SHARED Real widen(Mass mass) { return __builtin_convertvector(mass, Real); }

  template <class Mask>
  static CENSTAU_SHARED bool any(Mask holds) {
    auto some = holds[0];
    for (std::size_t lane = 1; lane < kBytes / sizeof(Entry); ++lane) some |= holds[lane];
    return some != 0;
  }
};

}  // namespace censtau::cpu
