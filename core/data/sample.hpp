#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/data/cohort.hpp"

namespace censtau::core {

/// The subjects that one or more estimates share: none is missing a time or has a weight of 0.
struct Sample {
  /// `rows` of the cohort's `columns`; every row if `rows` is null.
  Sample(const Cohort& cohort, std::span<const std::size_t> columns,
         const std::vector<std::uint32_t>* rows);
  /// One time alone. The weights are some of a sample's, or empty.
  Sample(Times time, std::span<const double> subject_weights);

  [[nodiscard]] double weight(std::size_t i) const { return weights.empty() ? 1 : weights[i]; }
  /// How many independent things the sample holds: clusters, or else subjects.
  [[nodiscard]] std::size_t units() const { return clusters.empty() ? size : cluster_count; }
  /// The cohort's row that subject i came from, for messages.
  [[nodiscard]] std::size_t source_row(std::size_t i) const {
    return source_rows.empty() ? i : source_rows[i];
  }

  /// These subjects, in this order. Their weights stay as they are.
  [[nodiscard]] Sample subset(std::span<const std::uint32_t> subjects) const;
  /// The same subjects in an order that depends on their values alone, stratum by stratum.
  [[nodiscard]] Sample in_value_order() const;

  std::size_t size;
  std::vector<Times> times;
  /// Empty if all are equal. Scaled to add up to the effective sample size, and rounded in their
  /// last bits so that every sum of them is exact, whatever its order.
  std::vector<double> weights;
  /// Empty without clusters; otherwise numbered from 0 in the order of the caller's ids.
  std::vector<std::uint32_t> clusters;
  std::size_t cluster_count = 0;
  std::vector<std::int32_t> strata;  // These four are empty where not given.
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> probabilities;
  std::vector<Covariate> covariates;
  std::vector<std::uint32_t> source_rows;
};

}  // namespace censtau::core
