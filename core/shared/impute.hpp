// Draws a subject's imputed value in two stages: one of its row's options, and then an entry in
// that option's range of a table. Both stages invert a cumulative distribution.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/shared/philox.hpp"

namespace censtau::shared {

/// The second stage's range, as values of the table's running sum.
struct ImputeRange {
  double low;
  double high;
};

struct ImputeView {
  const std::uint32_t* member_rows;
  /// Each row's first option. Every row has at least one.
  const std::uint32_t* option_starts;
  /// The options' cumulative probabilities within a row, up to and including each.
  const double* option_sums;
  const ImputeRange* ranges;
  /// The table's cumulative probabilities, up to and including each entry.
  const double* table_sums;
  std::size_t table_size;
};

/// The option and the table's entry, and how far into each the draw fell, from 0 to 1.
struct Imputed {
  std::uint32_t option;
  std::uint32_t entry;
  double into_option;
  double into_entry;
};

/// Returns a uniform number strictly between 0 and 1, from 52 of the two words' bits.
CENSTAU_SHARED double uniform_from(std::uint32_t high, std::uint32_t low) {
  return (static_cast<double>(std::uint64_t{high} << 20 | low >> 12) + 0.5) * 0x1p-52;
}

/// Returns the first position whose cumulative sum reaches `value`, or the last position. `into`
/// becomes the fraction of that position's mass that lies below `value`.
CENSTAU_SHARED std::uint32_t locate(const double* sums, std::size_t size, double value,
                                    double& into) {
  std::size_t low = 0;
  for (std::size_t high = size - 1; low < high;) {
    const std::size_t middle = low + (high - low) / 2;
    if (sums[middle] < value) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  const double before = low > 0 ? sums[low - 1] : 0;
  into = sums[low] > before ? (value - before) / (sums[low] - before) : 0.5;
  return static_cast<std::uint32_t>(low);
}

/// `words` is block `member` of the imputation's stream.
CENSTAU_SHARED Imputed impute_member(const ImputeView& view, std::size_t member,
                                     const PhiloxBlock& words) {
  const std::uint32_t first = view.option_starts[view.member_rows[member]];
  const std::uint32_t count = view.option_starts[view.member_rows[member] + 1] - first;
  const double* sums = view.option_sums + first;
  Imputed drawn{};
  drawn.option =
      first + locate(sums, count, uniform_from(words.word[0], words.word[1]) * sums[count - 1],
                     drawn.into_option);
  const ImputeRange range = view.ranges[drawn.option];
  drawn.entry =
      locate(view.table_sums, view.table_size,
             range.low + uniform_from(words.word[2], words.word[3]) * (range.high - range.low),
             drawn.into_entry);
  return drawn;
}

}  // namespace censtau::shared
