#include "core/estimators/regression/design.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/shared/exact_sums.hpp"
#include "core/support/failure.hpp"
#include "core/support/invariant_sum.hpp"

namespace censtau::core {
namespace {

/// Orders subjects by time and then by all their other values, so that the order of the rows cannot
/// change any rounding.
std::vector<std::uint32_t> by_values(const Sample& sample, const Times& time,
                                     std::span<const double> weights) {
  const auto finite_end = [&](std::uint32_t i) {
    return time.left()[i] > -kInfinity ? time.left()[i] : time.right()[i];
  };
  const SortedItems sorted =
      sort_by_key(sample.size, [&](std::uint32_t i) { return ordered_key(finite_end(i)); });
  const auto earlier = [&](std::uint32_t a, std::uint32_t b) {
    for (const Covariate& covariate : sample.covariates) {
      if (covariate.values[a] != covariate.values[b])
        return covariate.values[a] < covariate.values[b];
    }
    const auto rest = [&](std::uint32_t i) {
      return std::tuple(time.left()[i], time.right()[i], weights[i],
                        sample.clusters.empty() ? 0 : sample.clusters[i]);
    };
    return rest(a) < rest(b);
  };
  std::vector<std::uint32_t> subjects(sample.size);
  for (std::size_t begin = 0, end = 0; begin < subjects.size(); begin = end) {
    do {
      subjects[end] = sorted.item(end);
    } while (++end < subjects.size() && sorted.repeats(end));
    std::sort(subjects.data() + begin, subjects.data() + end, earlier);
  }
  return subjects;
}

[[noreturn]] void reject_collinear(const Sample& sample, const Square& combination,
                                   std::size_t term, const Vector& spreads) {
  std::string others;
  for (std::size_t k = 0; k < term; ++k) {
    if (std::abs(combination(k, term)) * spreads[k] < 1e-6 * spreads[term]) continue;
    others += fmt::format("{}'{}'", others.empty() ? "" : ", ", sample.covariates[k].name);
  }
  throw Failure(
      CENSTAU_INVALID_DATA,
      fmt::format("the covariate '{}' is collinear with {}, so their effects cannot be told apart",
                  sample.covariates[term].name, others));
}

}  // namespace

double mean_product(const double* a, const double* b, std::size_t n) {
  std::array<double, 8> sums{};
  std::size_t i = 0;
  for (; i + sums.size() <= n; i += sums.size()) {
    for (std::size_t s = 0; s < sums.size(); ++s) sums[s] += a[i + s] * b[i + s];
  }
  for (; i < n; ++i) sums[0] += a[i] * b[i];
  return std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(n);
}

// The first value is subtracted before summing, so that a large common offset costs no digits.
double centre(std::span<double> values) {
  const double first = values[0];
  double mean = 0;
  for (double& value : values) mean += value -= first;
  mean /= static_cast<double>(values.size());
  for (double& value : values) value -= mean;
  return std::sqrt(mean_product(values.data(), values.data(), values.size()));
}

double scale_ends(std::span<double> left, std::span<double> right) {
  Vector ends;
  for (std::size_t p = 0; p < left.size(); ++p) {
    if (std::isfinite(left[p]) || std::isfinite(right[p]))
      ends.push_back(std::isfinite(left[p]) ? left[p] : right[p]);
  }
  if (ends.empty()) return 1;
  const double middle = ends[ends.size() / 2];
  const double spread = centre(ends);
  const double scale = spread > 0 ? spread : 1;
  for (const std::span<double> side : {left, right}) {
    for (double& end : side) end = (end - middle) / scale;
  }
  return scale;
}

Times on_model_scale(const Times& time, bool identity) {
  if (identity) return time;
  Buffer<double> left(time.size());
  Buffer<double> right(time.size());
  for (std::size_t i = 0; i < time.size(); ++i) {
    const double low = time.stated_left(i);
    left[i] = low > 0 ? std::log(low) : -kInfinity;
    right[i] = time.is_exact(i) ? left[i] : std::log(time.stated_right(i));
  }
  return Times(time.name(), std::move(left), std::move(right), false).with_ends(time.moved_ends());
}

void make_exact_shares(std::span<double> weights) {
  const double total = invariant_sum(weights);
  for (double& weight : weights) weight = shared::snap(weight / total, 1.0);
}

Vector regression_weights(const Sample& sample, bool inverse_cluster_size) {
  require_argument(!inverse_cluster_size || !sample.clusters.empty(),
                   "inverse-cluster-size weights need clusters");
  Vector sizes(sample.cluster_count, 0.0);
  for (const std::uint32_t cluster : sample.clusters) ++sizes[cluster];
  Vector weights(sample.size);
  for (std::size_t i = 0; i < sample.size; ++i) {
    weights[i] = sample.weight(i) / (inverse_cluster_size ? sizes[sample.clusters[i]] : 1);
  }
  return weights;
}

Design::Design(const Sample& sample, const Times& time, std::span<const double> subject_weights)
    : terms(sample.covariates.size()),
      subjects(by_values(sample, time, subject_weights)),
      left(sample.size),
      right(sample.size),
      covariates(sample.size * terms),
      weights(sample.size),
      units(sample.size),
      unit_count(sample.units()),
      to_original(scaled_identity(terms, 1)) {
  const std::size_t n = sample.size;
  for (std::uint32_t p = 0; p < n; ++p) {
    left[p] = time.left()[subjects[p]];
    right[p] = time.right()[subjects[p]];
    weights[p] = subject_weights[subjects[p]];
    units[p] = sample.clusters.empty() ? p : sample.clusters[subjects[p]];
  }
  make_exact_shares(weights);
  time_scale = scale_ends(left, right);

  // Gram-Schmidt orthonormalisation, with the same operations on the columns of to_original.
  Vector spreads;
  for (std::size_t k = 0; k < terms; ++k) {
    double* column = &covariates[k * n];
    for (std::size_t p = 0; p < n; ++p) column[p] = sample.covariates[k].values[subjects[p]];
    spreads.push_back(centre({column, n}));
    if (spreads[k] == 0) {
      throw Failure(CENSTAU_INVALID_DATA,
                    fmt::format("the covariate '{}' is constant", sample.covariates[k].name));
    }
    for (std::size_t j = 0; j < k; ++j) {
      const double* other = &covariates[j * n];
      const double projection = mean_product(column, other, n);
      for (std::size_t p = 0; p < n; ++p) column[p] -= projection * other[p];
      for (std::size_t r = 0; r < terms; ++r) to_original(r, k) -= projection * to_original(r, j);
    }
    const double residual_rms = std::sqrt(mean_product(column, column, n));
    if (residual_rms < 1e-7 * spreads[k]) reject_collinear(sample, to_original, k, spreads);
    for (std::size_t p = 0; p < n; ++p) column[p] /= residual_rms;
    for (std::size_t r = 0; r < terms; ++r) to_original(r, k) /= residual_rms;
  }
  to_original *= time_scale;
}

}  // namespace censtau::core
