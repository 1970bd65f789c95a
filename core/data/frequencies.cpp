#include "core/data/frequencies.hpp"

#include <numeric>

#include "core/support/invariant_sum.hpp"

namespace censtau::core {

Frequencies::Frequencies(std::span<const std::uint32_t> counts)
    : counts_(counts.begin(), counts.end()),
      subjects_(std::accumulate(counts.begin(), counts.end(), std::size_t{0})) {}

Frequencies Frequencies::subset(std::span<const std::uint32_t> rows) const {
  Frequencies part;
  if (empty()) return part;
  for (const std::uint32_t row : rows) {
    part.counts_.push_back(counts_[row]);
    part.subjects_ += (*this)[row];
  }
  return part;
}

censtau_censoring_counts Frequencies::censoring(const Times& time) const {
  if (empty()) return time.censoring();
  censtau_censoring_counts kinds{};
  for (std::size_t row = 0; row < time.size(); ++row) {
    if (time.is_missing(row)) continue;
    (time.is_exact(row)               ? kinds.exact
     : time.left()[row] == -kInfinity ? kinds.left
     : time.right()[row] == kInfinity ? kinds.right
                                      : kinds.interval) += (*this)[row];
  }
  return kinds;
}

double Frequencies::sum(std::span<const double> terms) const {
  if (empty()) return invariant_sum(terms);
  Buffer<double> of_rows(terms.size());
  for (std::size_t row = 0; row < terms.size(); ++row) of_rows[row] = counts_[row] * terms[row];
  return invariant_sum(of_rows);
}

double Frequencies::squared_deviations(std::span<double> values) const {
  const double mean = sum(values) / static_cast<double>(subjects(values.size()));
  for (double& value : values) value = (value - mean) * (value - mean);
  return sum(values);
}

}  // namespace censtau::core
