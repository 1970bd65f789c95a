// Sorts items by 64-bit keys. The item and as much of its key as fits share one word, which sorts
// in SIMD at twice the speed of a key-value pair. Dropping a key's low bits never reverses two
// keys, so only the rare runs of words that collide need sorting again by their full keys.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/shared/order.hpp"
#include "core/support/buffer.hpp"

namespace censtau::core {

/// Sorts the words. If they are already in order of their lowest `ordered_bits`, a radix sort skips
/// those bits.
void sort_words(std::span<std::uint64_t> words, int ordered_bits = 0);

using shared::ordered_key;

/// A prefetch this many items ahead arrives from memory in time.
inline constexpr std::size_t kFetchAhead = 32;

/// How a key from `low` to `high` and an item share a word.
struct KeyPacking {
  KeyPacking(std::uint64_t least, std::uint64_t most, std::size_t item_limit)
      : low(least),
        high(most),
        item_bits(static_cast<int>(std::bit_width(item_limit))),
        dropped(std::max(0, static_cast<int>(std::bit_width(high - low)) + item_bits - 64)) {}

  std::uint64_t operator()(std::uint64_t key, std::uint64_t item) const {
    return (key - low) >> dropped << item_bits | item;
  }

  std::uint64_t low;
  std::uint64_t high;
  int item_bits;
  /// How many of the key's lowest bits do not fit.
  int dropped;
};

/// Items in order of key, and of item among equal keys.
class SortedItems {
 public:
  /// Sorts item_at(0) to item_at(count - 1), all below `item_limit`, by key_of(item). Keys outside
  /// [low, high] are allowed; a tight range only makes collisions rarer.
  template <class ItemAt, class KeyOf>
  SortedItems(std::size_t count, std::size_t item_limit, std::uint64_t low, std::uint64_t high,
              ItemAt item_at, KeyOf key_of)
      : words_(count) {
    const KeyPacking packing(low - (low > 0 ? 1 : 0), high + (high < UINT64_MAX ? 1 : 0),
                             item_limit);
    std::uint64_t* const words = words_.data();
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t item = item_at(i);
      words[i] = packing(std::clamp(key_of(item), packing.low, packing.high), item);
    }
    if (sort_and_mark(packing, false)) resolve_collisions(key_of);
  }

  /// Sorts the items 0 to count - 1.
  template <class KeyOf>
  SortedItems(std::size_t count, KeyOf key_of) : words_(count) {
    std::uint64_t* const words = words_.data();
    for (std::size_t i = 0; i < count; ++i) words[i] = key_of(static_cast<std::uint32_t>(i));
    const KeyPacking packing = pack_keys();
    any_repeats_ = sort_and_mark(packing, true);
    if (any_repeats_ && packing.dropped > 0) resolve_collisions(key_of);
  }

  [[nodiscard]] std::size_t size() const { return words_.size(); }
  [[nodiscard]] std::uint32_t item(std::size_t position) const {
    return static_cast<std::uint32_t>(words_[position]);
  }
  [[nodiscard]] std::uint32_t item_ahead(std::size_t position) const {
    return item(std::min(position + kFetchAhead, size() - 1));
  }
  /// Whether the key equals the one before it.
  [[nodiscard]] bool repeats(std::size_t position) const { return words_[position] >= kRepeats; }
  [[nodiscard]] bool any_repeats() const { return any_repeats_; }

 private:
  static constexpr std::uint64_t kRepeats = std::uint64_t{1} << 32;

  KeyPacking pack_keys();
  /// Sorts the words and keeps only their items, each marked as a repeat if its packed key equals
  /// the one before. Returns whether any is marked.
  bool sort_and_mark(const KeyPacking& packing, bool items_in_order);

  /// Sorts each run of colliding words by their full keys, so that a mark then means a true tie.
  template <class KeyOf>
  void resolve_collisions(KeyOf key_of) {
    any_repeats_ = false;
    std::vector<std::pair<std::uint64_t, std::uint32_t>> scratch;
    const auto marked = [](std::uint64_t word) { return word >= kRepeats; };
    for (auto end = words_.begin(), second = end;
         (second = std::find_if(end, words_.end(), marked)) != words_.end();) {
      end = std::find_if_not(second, words_.end(), marked);
      resolve_run(second - 1 - words_.begin(), end - words_.begin(), key_of, scratch);
    }
  }

  template <class KeyOf, class Scratch>
  void resolve_run(std::size_t begin, std::size_t end, KeyOf key_of, Scratch& keyed) {
    const std::uint64_t first_key = key_of(item(begin));
    std::size_t equal = begin + 1;
    while (equal < end && key_of(item(equal)) == first_key) ++equal;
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
  bool any_repeats_ = false;
};

/// Sorts the items 0 to count - 1.
template <class KeyOf>
SortedItems sort_by_key(std::size_t count, KeyOf key_of) {
  return {count, key_of};
}

}  // namespace censtau::core
