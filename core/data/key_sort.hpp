// Sorts items by 64-bit keys. The item and as much of its key as fits share one word, which sorts
// in SIMD at twice the speed of a key-value pair; the rare words that collide are settled after.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/backend/shared/order.hpp"
#include "core/support/buffer.hpp"

namespace censtau::core {

void sort_words(std::span<std::uint64_t> words);

using shared::ordered_key;

/// Items in order of key, and of item among equal keys.
class SortedItems {
 public:
  /// Sorts item_at(0) to item_at(count - 1), all below `item_limit`, by key_of(item). Keys outside
  /// [low, high] are allowed; a tight range only makes collisions rarer.
  template <class ItemAt, class KeyOf>
  SortedItems(std::size_t count, std::size_t item_limit, std::uint64_t low, std::uint64_t high,
              ItemAt item_at, KeyOf key_of)
      : words_(count), item_bits_(static_cast<int>(std::bit_width(item_limit))) {
    low -= low > 0 ? 1 : 0;
    high += high < UINT64_MAX ? 1 : 0;
    const int dropped = std::max(0, static_cast<int>(std::bit_width(high - low)) + item_bits_ - 64);
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t item = item_at(i);
      words_[i] = (std::clamp(key_of(item), low, high) - low) >> dropped << item_bits_ | item;
    }
    sort_words(words_);
    settle(key_of);
  }

  [[nodiscard]] std::size_t size() const { return words_.size(); }
  [[nodiscard]] std::uint32_t item(std::size_t position) const {
    return static_cast<std::uint32_t>(words_[position]);
  }
  /// The item far enough on that what is fetched for it now arrives in time.
  [[nodiscard]] std::uint32_t item_ahead(std::size_t position) const {
    constexpr std::size_t kAhead = 32;
    return item(std::min(position + kAhead, size() - 1));
  }
  /// Whether the key equals the one before it.
  [[nodiscard]] bool repeats(std::size_t position) const { return words_[position] >= kRepeats; }
  [[nodiscard]] bool any_repeats() const { return any_repeats_; }

 private:
  static constexpr std::uint64_t kRepeats = std::uint64_t{1} << 32;

  template <class KeyOf>
  void settle(KeyOf key_of) {
    const std::uint64_t mask = (std::uint64_t{1} << item_bits_) - 1;
    std::vector<std::pair<std::uint64_t, std::uint32_t>> scratch;
    for (std::size_t begin = 0, end = 0; begin < size(); begin = end) {
      const std::uint64_t last_of_run = words_[begin] | mask;
      do {
        words_[end++] &= mask;
      } while (end < size() && words_[end] <= last_of_run);
      if (end - begin > 1) settle_run(begin, end, key_of, scratch);
    }
  }

  template <class KeyOf, class Scratch>
  void settle_run(std::size_t begin, std::size_t end, KeyOf key_of, Scratch& keyed) {
    const std::uint64_t first_key = key_of(item(begin));
    std::size_t equal = begin + 1;
    while (equal < end && key_of(item(equal)) == first_key) words_[equal++] |= kRepeats;
    if (equal == end) {
      any_repeats_ = true;
      return;
    }
    keyed.clear();
    for (std::size_t i = begin; i < end; ++i) keyed.emplace_back(key_of(item(i)), item(i));
    std::sort(keyed.begin(), keyed.end());
    for (std::size_t i = 0; i < keyed.size(); ++i) {
      const bool repeat = i > 0 && keyed[i].first == keyed[i - 1].first;
      words_[begin + i] = keyed[i].second | (repeat ? kRepeats : 0);
      any_repeats_ = any_repeats_ || repeat;
    }
  }

  Buffer<std::uint64_t> words_;
  int item_bits_;
  bool any_repeats_ = false;
};

/// Sorts the items 0 to count - 1.
template <class KeyOf>
SortedItems sort_by_key(std::size_t count, KeyOf key_of) {
  std::uint64_t low = count > 0 ? UINT64_MAX : 0;
  std::uint64_t high = 0;
  for (std::uint32_t i = 0; i < count; ++i) {
    const std::uint64_t key = key_of(i);
    low = std::min(low, key);
    high = std::max(high, key);
  }
  return {count, count, low, high, [](std::size_t i) { return static_cast<std::uint32_t>(i); },
          key_of};
}

}  // namespace censtau::core
