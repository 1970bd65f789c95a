#include "core/data/radix_sort.hpp"

#include <algorithm>
#include <numeric>

#include "core/support/buffer.hpp"

namespace censtau::core {

void radix_sort(std::span<std::uint64_t> words, int ordered_bits) {
  const int widest = words.size() < 2000 ? 8 : 11;
  const int passes = (64 - ordered_bits + widest - 1) / widest;
  if (words.empty() || passes == 0) return;
  const int bits = (64 - ordered_bits + passes - 1) / passes;
  const std::size_t digits = std::size_t{1} << bits;
  std::vector<std::size_t> counts(passes * digits);
  for (const std::uint64_t word : words) {
    std::uint64_t rest = word >> ordered_bits;
    for (std::size_t first = 0; first < counts.size(); first += digits, rest >>= bits)
      ++counts[first + (rest & (digits - 1))];
  }
  Buffer<std::uint64_t> spare(words.size());
  std::span from = words;
  std::span to(spare);
  for (int pass = 0; pass < passes; ++pass) {
    const int shift = ordered_bits + pass * bits;
    std::size_t* next = &counts[pass * digits];
    // A pass in which every word has the same digit would change nothing.
    if (next[from[0] >> shift & (digits - 1)] == words.size()) continue;
    std::exclusive_scan(next, next + digits, next, std::size_t{0});
    for (const std::uint64_t word : from) to[next[word >> shift & (digits - 1)]++] = word;
    std::swap(from, to);
  }
  if (from.data() != words.data()) std::ranges::copy(from, words.begin());
}

}  // namespace censtau::core
