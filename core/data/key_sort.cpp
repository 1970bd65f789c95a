#include "core/data/key_sort.hpp"

#include <hwy/contrib/sort/vqsort.h>

#include "core/support/simd.hpp"

namespace censtau::core {

void sort_words(std::span<std::uint64_t> words) {
  // Without wide vectors Highway falls back to heapsort; and its set-up outweighs a short sort.
  constexpr std::size_t kShort = 256;
  if (words.size() < kShort || !simd_supported(CENSTAU_SIMD_AVX2)) {
    std::sort(words.begin(), words.end());
  } else {
    hwy::Sorter()(words.data(), words.size(), hwy::SortAscending());
  }
}

}  // namespace censtau::core
