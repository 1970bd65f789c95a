#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

/// A request, checked, with everything settled that the caller left open.
class Job {
 public:
  Job(const Cohort& given, std::span<const TimePair> asked, const censtau_options& requested);

  /// With the times as the design needs them; `pairs` are of these.
  [[nodiscard]] const Cohort& cohort() const { return prepared_ ? *prepared_ : given_; }

  censtau_options options;
  std::vector<TimePair> pairs;
  const Method* method = nullptr;
  /// The warnings about the request itself, which go with each of its answers.
  Findings findings;

 private:
  void check_probabilities();
  void settle_method();
  void prepare_pairs();

  const Cohort& given_;
  std::optional<Cohort> prepared_;
};

}  // namespace censtau::core
