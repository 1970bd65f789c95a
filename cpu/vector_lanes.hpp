#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "core/shared/sums.hpp"

namespace censtau::cpu {

/// Vectors with one replicate in each lane. These are the compiler's vectors and not Highway's,
/// because they take the operators that the arithmetic shared with the GPU is written in.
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

// Clang refuses to pass a wide vector by value between code for different instruction sets, even
// where the call is inlined. These three reach the shared arithmetic by reference.

template <class Lanes, class Mass>
CENSTAU_SHARED void gather_rows(const shared::GatherView& view, const Mass* in, Mass* out,
                                std::size_t rows) {
  for (std::size_t row = 0; row < rows; ++row) out[row] = shared::gather_row<Lanes>(view, in, row);
}

template <class Lanes, class Mass>
CENSTAU_SHARED void add_blocks(typename Lanes::Real& sum, const Mass* a, const Mass* b,
                               bool product, std::size_t rows) {
  for (std::size_t block = 0; block * shared::kSumBlock < rows; ++block)
    sum += shared::sum_block<Lanes>(a, b, product, block, rows);
}

template <class Lanes, class Mass>
CENSTAU_SHARED void add_sweep(typename Lanes::Real& sum, const shared::SweepView& view,
                              std::size_t begin, std::size_t end, const Mass* source,
                              const Mass* target, const typename Lanes::Real* totals, Mass* tree) {
  sum += shared::sweep_targets<Lanes>(view, begin, end, source, target, totals[0], totals[1], tree);
}

}  // namespace censtau::cpu
