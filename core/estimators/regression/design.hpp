#pragma once

#include "core/backend/gehan.hpp"
#include "core/data/sample.hpp"
#include "core/estimators/regression/small_algebra.hpp"

namespace censtau::core {

/// The log of the time, or with `identity` the time itself. The time must have been through
/// fit_for_regression.
Times on_model_scale(const Times& time, bool identity);

double mean_product(const double* a, const double* b, std::size_t n);

/// Centres the values and returns their root mean square.
double centre(std::span<double> values);

/// Centres the ends and gives them unit spread; returns what they were divided by.
double scale_ends(std::span<double> left, std::span<double> right);

/// Scales weights to add up to 1, and rounds them so that every sum of them is exact.
void make_exact_shares(std::span<double> weights);

/// The sample's weights, divided by the size of the subject's cluster if that is asked for.
Vector regression_weights(const Sample& sample, bool inverse_cluster_size);

/// A regression's standardised data: the subjects in an order that depends on their values alone,
/// the time scaled to unit spread, and the covariates centred and made orthonormal. A unit is a
/// cluster, or a subject if there are no clusters.
struct Design {
  /// `time` is on the model's scale. Fails, naming them, if covariates are constant or collinear.
  Design(const Sample& sample, const Times& time, std::span<const double> subject_weights);

  [[nodiscard]] std::size_t size() const { return left.size(); }
  [[nodiscard]] GehanData data() const { return {terms, left, right, covariates}; }

  std::size_t terms;
  std::vector<std::uint32_t> subjects;  // Each position's index in the sample.
  Buffer<double> left;
  Buffer<double> right;
  Buffer<double> covariates;         // One term after another.
  Vector weights;                    // As make_exact_shares leaves them.
  std::vector<std::uint32_t> units;  // The cluster, or else the position.
  std::size_t unit_count;
  double time_scale = 1;
  /// Takes coefficients here to those of the caller's covariates.
  Square to_original;
};

}  // namespace censtau::core
