#include "core/data/key_sort.hpp"

#include <hwy/contrib/sort/vqsort.h>

#include "core/support/simd.hpp"

namespace censtau::core {

namespace {

/// Rows are kept in order of their first time, so its ends often come as one or two sorted runs.
bool merge_if_two_runs(std::span<std::uint64_t> words) {
  const auto second = std::is_sorted_until(words.begin(), words.end());
  if (!std::is_sorted(second, words.end())) return false;
  if (second == words.end()) return true;
  const Buffer<std::uint64_t> first(words.begin(), second);
  std::size_t a = 0;
  for (std::size_t b = first.size(), out = 0; a < first.size() && b < words.size(); ++out) {
    const bool from_second = words[b] < first[a];
    words[out] = from_second ? words[b] : first[a];
    b += static_cast<std::size_t>(from_second);
    a += static_cast<std::size_t>(!from_second);
  }
  std::copy_backward(first.data() + a, first.data() + first.size(), words.end());
  return true;
}

}  // namespace

void sort_words(std::span<std::uint64_t> words) {
  // Without wide vectors Highway falls back to heapsort; and its set-up outweighs a short sort.
  constexpr std::size_t kShort = 256;
  if (words.size() >= kShort && merge_if_two_runs(words)) return;
  if (words.size() < kShort || !simd_supported(CENSTAU_SIMD_AVX2)) {
    std::sort(words.begin(), words.end());
  } else {
    hwy::Sorter()(words.data(), words.size(), hwy::SortAscending());
  }
}

}  // namespace censtau::core
