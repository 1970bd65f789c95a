#include "core/data/vector_sort.hpp"

#include <bit>

#include "core/support/simd.hpp"

// Highway's secure seeds, and its report of a failed assertion, are in its libraries.
#define HWY_IS_DEBUG_BUILD 0
#define VQSORT_ONLY_STATIC 1
#include <hwy/base.h>
#undef HWY_ABORT
#define HWY_ABORT(...) __builtin_trap()

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/data/vector_sort.cpp"
#include <hwy/foreach_target.h>
// These must follow it, since it includes them again for each instruction set.
#include <hwy/contrib/sort/traits-inl.h>
#include <hwy/contrib/sort/vqsort-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::core::HWY_NAMESPACE {

bool quicksort([[maybe_unused]] std::span<std::uint64_t> words) {
#if HWY_TARGET <= HWY_AVX2
  namespace hn = hwy::HWY_NAMESPACE;
#if HWY_MAJOR > 1 || HWY_MINOR > 0 || HWY_PATCH >= 5
  hn::VQSortStatic(words.data(), words.size(), hwy::SortAscending());
#else
  // Before 1.0.5, Highway's entry point takes its seed from the library. This is the rest of it.
  using Order = hn::detail::TraitsLane<hn::detail::OrderAscending<std::uint64_t> >;
  HWY_ALIGN std::uint64_t scratch[hwy::SortConstants::BufNum<std::uint64_t>(HWY_LANES(uint64_t))]{};
  hn::detail::Generator pivots(0x9e3779b97f4a7c15);
  const std::size_t levels_before_heapsort = 2 * std::bit_width(words.size()) + 4;
  hn::detail::Recurse(hn::SortTag<std::uint64_t>(), hn::detail::SharedTraits<Order>(), words.data(),
                      words.data() + words.size(), words.size(), scratch, pivots,
                      levels_before_heapsort);
#endif
#endif
  return HWY_TARGET <= HWY_AVX2;
}

}  // namespace censtau::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::core {

bool vector_sort(censtau_simd simd, std::span<std::uint64_t> words) {
  return CENSTAU_FOR_SIMD(simd, quicksort)(words);
}

}  // namespace censtau::core
#endif
