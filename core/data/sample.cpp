#include "core/data/sample.hpp"

#include <algorithm>

#include "core/backend/shared/exact_sums.hpp"
#include "core/support/invariant_sum.hpp"

namespace censtau::core {
namespace {

std::vector<double> normalise(std::vector<double> weights) {
  const auto [least, most] = std::minmax_element(weights.begin(), weights.end());
  if (weights.empty() || *least == *most) return {};
  const double largest = *most;
  std::vector<double> squares;
  squares.reserve(weights.size());
  for (double& weight : weights) {
    weight /= largest;
    squares.push_back(weight * weight);
  }
  const double total = invariant_sum(weights);
  const double scale = total / invariant_sum(squares);
  for (double& weight : weights) weight = shared::snap(weight * scale, total * scale);
  return weights;
}

}  // namespace

Sample::Sample(const Cohort& cohort, std::span<const std::size_t> columns,
               const std::vector<std::uint32_t>* rows)
    : size(rows != nullptr ? rows->size() : cohort.subjects) {
  if (rows != nullptr) source_rows = *rows;
  for (const std::size_t column : columns) {
    times.push_back(rows != nullptr ? cohort.times[column].subset(*rows) : cohort.times[column]);
  }
  if (!cohort.weights.empty()) {
    std::vector<double> given(size);
    for (std::size_t i = 0; i < size; ++i) given[i] = cohort.weights[source_row(i)];
    weights = normalise(std::move(given));
  }
  for (std::size_t i = 0; i < size && !cohort.probabilities.empty(); ++i) {
    probabilities.push_back(cohort.probabilities[source_row(i)]);
  }
  for (const Covariate& given : cohort.covariates) {
    Covariate& own = covariates.emplace_back(Covariate{given.name, std::vector<double>(size),
                                                       given.reference, given.factor, given.role});
    for (std::size_t i = 0; i < size; ++i) own.values[i] = given.values[source_row(i)];
  }
  if (!cohort.clusters.empty()) {
    std::vector<std::int64_t> ids(size);
    for (std::size_t i = 0; i < size; ++i) ids[i] = cohort.clusters[source_row(i)];
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    cluster_count = ids.size();
    clusters.resize(size);
    for (std::size_t i = 0; i < size; ++i) {
      const auto found = std::lower_bound(ids.begin(), ids.end(), cohort.clusters[source_row(i)]);
      clusters[i] = static_cast<std::uint32_t>(found - ids.begin());
    }
  }
}

}  // namespace censtau::core
