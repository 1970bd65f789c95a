#include "core/inference/false_discovery.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/support/failure.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {

void to_q_values(FalseDiscovery method, std::span<double> values, bool symmetric) {
  require_memory(2.0 * sizeof(double) * static_cast<double>(values.size()), "the q-values");
  // Doubles that are not negative sort as their bits do. Adding 0.0 turns -0 into 0.
  Buffer<std::uint64_t> sorted;
  sorted.reserve(values.size());
  for (const double p : values) {
    if (p < 0 || p > 1)
      throw Failure(CENSTAU_INVALID_DATA, fmt::format("the p-value {} is not between 0 and 1", p));
    if (!std::isnan(p)) sorted.push_back(std::bit_cast<std::uint64_t>(p + 0.0));
  }
  sort_words(sorted);
  double factor = method == FalseDiscovery::kBenjaminiYekutieli ? 0 : 1;
  for (std::size_t k = sorted.size() / (symmetric ? 2 : 1);
       method == FalseDiscovery::kBenjaminiYekutieli && k > 0; --k)
    factor += 1 / static_cast<double>(k);

  // The q-value is a step function of the p-value, with far fewer steps than tests.
  std::vector<double> ends;
  std::vector<double> steps;
  for (std::size_t rank = sorted.size(); rank > 0; --rank) {
    const auto p = std::bit_cast<double>(sorted[rank - 1]);
    const double q = std::min(
        1.0, factor * p * (static_cast<double>(sorted.size()) / static_cast<double>(rank)));
    if (!steps.empty() && q >= steps.back()) continue;
    ends.push_back(p);
    steps.push_back(q);
  }
  for (double& value : values) {
    if (!std::isnan(value))
      value = steps[std::ranges::upper_bound(ends, value, std::greater()) - ends.begin() - 1];
  }
}

void add_q_values(std::span<Estimate> group, FalseDiscovery method) {
  std::vector<double> values;
  for (const Estimate& estimate : group) values.push_back(estimate.p_value);
  to_q_values(method, values, false);
  for (std::size_t e = 0; e < group.size(); ++e) group[e].note("q_value", values[e]);
}

}  // namespace censtau::core
