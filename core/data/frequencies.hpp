// Frequency weights. The subjects of a row are equal, so each has the same term in any sum over
// subjects, and the sum needs that term once, times their number. Unlike under sampling weights,
// they are still separate subjects: they pair with each other, add degrees of freedom, and leave a
// jackknife one at a time. tests/python/test_counts.py compares the answers with the repeated
// rows'.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/data/times.hpp"

namespace censtau::core {

/// How many subjects each row stands for. If it is empty, each row is one subject.
class Frequencies {
 public:
  Frequencies() = default;
  explicit Frequencies(std::span<const std::uint32_t> counts);

  [[nodiscard]] bool empty() const { return counts_.empty(); }
  [[nodiscard]] std::size_t operator[](std::size_t row) const {
    return empty() ? 1 : static_cast<std::uint32_t>(counts_[row]);
  }
  [[nodiscard]] double as_weight(std::size_t row) const { return empty() ? 1 : counts_[row]; }
  /// Every sum of these is exact, as a backend requires of its weights.
  [[nodiscard]] std::span<const double> as_weights() const { return counts_; }
  /// The number of subjects, given that of the rows.
  [[nodiscard]] std::size_t subjects(std::size_t rows) const { return empty() ? rows : subjects_; }

  [[nodiscard]] Frequencies subset(std::span<const std::uint32_t> rows) const;
  /// The number of subjects with each kind of censoring.
  [[nodiscard]] censtau_censoring_counts censoring(const Times& time) const;

  /// These are the functions of invariant_sum.hpp over the subjects, given a value for each row.
  [[nodiscard]] double sum(std::span<const double> terms) const;
  [[nodiscard]] double squared_deviations(std::span<double> values) const;

 private:
  std::vector<double> counts_;
  std::size_t subjects_ = 0;
};

}  // namespace censtau::core
