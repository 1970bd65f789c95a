// What an estimator is given, and what it must provide.
#pragma once

#include <censtau/censtau.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/backend/backend.hpp"
#include "core/data/sample.hpp"
#include "core/model/estimate.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

struct Context {
  /// With the method and the kind of standard error resolved.
  const censtau_options& options;
  Backend& backend;
  Workers& workers;
  censtau_simd simd;
  /// The share of the call's progress that one estimate stands for.
  double share;
  /// The bootstrap's estimates, if a scheduler has computed them.
  std::span<const double> given_replicates{};

  /// Reports the progress of an estimate that takes `count` replicates.
  [[nodiscard]] Tick ticks(std::size_t count) const {
    return [this, count](std::size_t done) {
      workers.advance(share * static_cast<double>(done) / static_cast<double>(count));
    };
  }
  [[nodiscard]] Replicates bootstrap() const {
    return {Replicates::kBootstrap, options.seed, 0, options.replicates};
  }
};

/// Pairs of one sample's times, and where their estimates go. The sample has at least two subjects.
struct Batch {
  const Sample& sample;
  std::span<const TimePair> pairs;
  std::span<Estimate* const> estimates;
};

struct Method {
  censtau_design design;
  censtau_method method;
  censtau_se default_se;
  const char* estimand;
  /// Why the method cannot take these times, which may have missing values; empty if it can.
  std::string (*objection)(const Times& x, const Times& y);
  void (*estimate)(const Batch& batch, const Context& context);
  /// The estimator on each of a range of resamples; NaN where it is undefined. May be null.
  std::vector<double> (*replicate)(const Sample& sample, TimePair pair,
                                   const Replicates& replicates, const Context& context);
};

}  // namespace censtau::core
