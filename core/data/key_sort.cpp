#include "core/data/key_sort.hpp"

#include "core/data/radix_sort.hpp"
#include "core/data/vector_sort.hpp"
#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/data/key_sort.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// These are plain loops, which the compiler vectorises for each instruction set.
HWY_BEFORE_NAMESPACE();
namespace censtau::core::HWY_NAMESPACE {

/// Replaces each key by a word that holds the key's leading bits above its index.
KeyPacking pack(std::span<std::uint64_t> words) {
  std::uint64_t low = words.empty() ? 0 : UINT64_MAX;
  std::uint64_t high = 0;
  for (const std::uint64_t key : words) {
    low = key < low ? key : low;
    high = key > high ? key : high;
  }
  const KeyPacking packing(low, high, words.size());
  for (std::size_t i = 0; i < words.size(); ++i) words[i] = packing(words[i], i);
  return packing;
}

/// Strips the keys from sorted words, and flags each word whose key bits equal those of the word
/// before. It runs backwards, so that the word before still has its key.
bool mark(std::span<std::uint64_t> words, int item_bits, std::uint64_t flag) {
  const std::uint64_t mask = (std::uint64_t{1} << item_bits) - 1;
  std::uint64_t any_flag = 0;
  for (std::size_t i = words.size(); i-- > 1;) {
    const std::uint64_t repeat_flag = (words[i] ^ words[i - 1]) >> item_bits == 0 ? flag : 0;
    words[i] = (words[i] & mask) | repeat_flag;
    any_flag |= repeat_flag;
  }
  if (!words.empty()) words[0] &= mask;
  return any_flag != 0;
}

}  // namespace censtau::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::core {
namespace {

/// Rows are kept in order of their first time, so its ends often come as one or two sorted runs.
bool merge_if_two_runs(std::span<std::uint64_t> words) {
  const auto second = std::is_sorted_until(words.begin(), words.end());
  if (!std::is_sorted(second, words.end())) return false;
  if (second == words.end()) return true;
  const Buffer<std::uint64_t> first(words.begin(), second);
  std::size_t a = 0;
  for (std::size_t b = first.size(), target = 0; a < first.size() && b < words.size(); ++target) {
    const bool from_second = words[b] < first[a];
    words[target] = from_second ? words[b] : first[a];
    b += static_cast<std::size_t>(from_second);
    a += static_cast<std::size_t>(!from_second);
  }
  std::copy_backward(first.data() + a, first.data() + first.size(), words.end());
  return true;
}

}  // namespace

void sort_words(std::span<std::uint64_t> words, int ordered_bits) {
  // Below these sizes, std::sort is done before the other sort has set up.
  constexpr std::size_t kWorthVectors = 16;
  constexpr std::size_t kWorthRadix = 256;
  if (words.size() < kWorthVectors) return std::sort(words.begin(), words.end());
  if (merge_if_two_runs(words) || vector_sort(resolve_simd(CENSTAU_SIMD_AUTO), words)) return;
  if (words.size() < kWorthRadix) return std::sort(words.begin(), words.end());
  radix_sort(words, ordered_bits);
}

KeyPacking SortedItems::pack_keys() {
  return CENSTAU_FOR_SIMD(resolve_simd(CENSTAU_SIMD_AUTO), pack)(words_);
}

bool SortedItems::sort_and_mark(const KeyPacking& packing, bool items_in_order) {
  sort_words(words_, items_in_order ? packing.item_bits : 0);
  return CENSTAU_FOR_SIMD(resolve_simd(CENSTAU_SIMD_AUTO), mark)(words_, packing.item_bits,
                                                                 kRepeats);
}

}  // namespace censtau::core
#endif
