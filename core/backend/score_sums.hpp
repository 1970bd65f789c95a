// The sums behind the concordance of many scores with one outcome. The outcome is reduced once to
// the pairs that it makes comparable, and only the order of the subjects differs between scores.
// tests/reference/concordance.py has the plain double sums.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/shared/score_sums.hpp"
#include "core/support/buffer.hpp"

namespace censtau::core {

/// Pairs of a case, whose event is seen, and a control. The events' distinct times are numbered as
/// slots, and each control is at risk over a range of slots. The pair (i, j) has the mass
/// case_mass[i] * control_mass[j] if j's range holds i's slot, and otherwise 0.
struct ComparablePairs {
  Buffer<shared::PairRoles> subjects;
  std::uint32_t slots = 0;
  /// The masses are whole numbers, and both totals are below 2^52, so that every sum is exact.
  std::uint64_t case_total = 0;
  std::uint64_t control_total = 0;
};

struct ScoreBatch {
  [[nodiscard]] std::size_t subjects() const { return pairs.front().subjects.size(); }

  /// Each set has the same subjects. Competing risks need two.
  std::span<const ComparablePairs> pairs;
  /// Each score is a column of the cohort, and has a value in every subject's row.
  std::span<const double* const> scores;
  /// The row of each subject, or empty if subject i is in row i.
  std::span<const std::uint32_t> rows;
};

/// It is given one score's sums for every subject, of one set of pairs after another.
using ScoreConsumer = std::function<void(std::size_t score, std::span<const shared::ScoreSums>)>;

}  // namespace censtau::core
