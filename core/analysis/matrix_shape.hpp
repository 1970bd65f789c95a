#pragma once

#include <vector>

#include "core/backend/ranges.hpp"
#include "core/data/cohort.hpp"

namespace censtau::core {

/// Which pairs of a cohort's times make its matrix: every two, or each of the first with each of
/// those that they are set against. A wide matrix's pairs are never all listed.
class MatrixShape {
 public:
  explicit MatrixShape(const Cohort& cohort);

  [[nodiscard]] bool square() const { return first_column == 0; }
  [[nodiscard]] bool wide() const { return size() > kMostPairsOfNarrow; }
  /// Its pairs, row by row; in a square, those above the diagonal.
  [[nodiscard]] std::size_t size() const {
    return square() ? rows * (rows - 1) / 2 : rows * columns;
  }
  [[nodiscard]] std::vector<TimePair> pairs(std::size_t first, std::size_t count) const;

  /// Pairs that settle the method as all would: of a wide matrix, one for each time, and one for
  /// each two kinds of censoring.
  [[nodiscard]] std::vector<TimePair> deciding() const;

  std::size_t rows;
  std::size_t first_column;  // As a number of a time.
  std::size_t columns;

 private:
  static constexpr std::size_t kMostPairsOfNarrow = 500;

  const Cohort& cohort_;
};

}  // namespace censtau::core
