#pragma once

#include <censtau/censtau.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/data/times.hpp"
#include "core/model/findings.hpp"

namespace censtau::core {

/// What a censtau_result points into.
struct Estimate : Findings {
  std::optional<std::string> group;
  std::string x;
  std::string y;
  std::string estimand;
  censtau_design design = CENSTAU_DESIGN_PARALLEL;
  std::int32_t method = CENSTAU_METHOD_AUTO;
  censtau_measure measure = CENSTAU_MEASURE_TAU;
  censtau_se se_method = CENSTAU_SE_NONE;
  censtau_backend backend = CENSTAU_BACKEND_CPU;
  bool clusters_span_groups = false;
  std::size_t n = 0;
  std::size_t n_omitted = 0;
  double value = kUndefined;
  double se = kUndefined;
  double level = 0;
  double ci_low = kUndefined;
  double ci_high = kUndefined;
  double p_value = kUndefined;
  double degrees_of_freedom = kUndefined;  // Undefined for an interval of percentiles.
  censtau_censoring_counts censoring_x{};
  censtau_censoring_counts censoring_y{};
  std::optional<censtau_pair_counts> pairs;
  std::vector<double> replicates;
  std::vector<double> covariance;
  std::vector<double> profile;
  /// Whether so many events are outside follow-up that the data does not settle the measure.
  bool beyond_follow_up = false;
  /// Whether the interval allows for that or is far wider than its effect, so that it calls for no
  /// warning.
  bool allows_for_extrapolation = false;
  /// If it is beyond follow-up, the same measure within a window that the data supports.
  std::shared_ptr<Estimate> in_window;

  /// With what was asked for and of whom, and no findings.
  [[nodiscard]] Estimate blank() const {
    Estimate other;
    other.design = design;
    other.method = method;
    other.measure = measure;
    other.se_method = se_method;
    other.level = level;
    other.n = n;
    other.censoring_x = censoring_x;
    other.censoring_y = censoring_y;
    return other;
  }
};

}  // namespace censtau::core
