#pragma once

#include "core/backend/engine.hpp"
#include "core/model/method.hpp"
#include "core/model/subsets.hpp"

namespace censtau::core {

/// A request, checked, with everything settled that the caller left open.
class Job {
 public:
  /// If the caller `resamples`, a large sample's default error stays the bootstrap's. The pairs
  /// that are `deciding`, if any, settle what is open in place of those asked for.
  Job(const Cohort& given, std::span<const TimePair> asked, const Options& requested,
      bool resamples = false, std::span<const TimePair> deciding = {});

  /// With the times as the design needs them; `pairs` are of these.
  [[nodiscard]] const Cohort& cohort() const { return prepared_ ? *prepared_ : given_; }
  [[nodiscard]] Subsets subsets() const;
  [[nodiscard]] bool can_take_window() const {
    return method->takes_window && given_.strata.empty() &&
           (options[kDesign] == CENSTAU_DESIGN_PARALLEL ||
            options[kMeasure] == CENSTAU_MEASURE_TAU);
  }
  /// Whether the illness-death design's method was left open, and weights can do without its model.
  [[nodiscard]] bool needs_no_model_within(const Window& window, const Times& x,
                                           const Times& y) const;

  Options options;
  std::vector<TimePair> pairs;
  const Method* method = nullptr;
  /// The warnings about the request itself, which go with each of its answers.
  Findings findings;

  [[nodiscard]] Context context(Engine& engine, double share) const {
    return {options, *engine.backend, engine.workers, engine.simd, share, method->id};
  }

 private:
  void check_probabilities();
  void check_windows();
  Cohort& prepared();
  void settle_method(const Options& requested);
  void settle_errors(bool resamples);
  void prepare_pairs();

  const Cohort& given_;
  std::optional<Cohort> prepared_;
  bool leaves_model_open_ = false;
};

}  // namespace censtau::core
