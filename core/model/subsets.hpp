#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/backend/backend.hpp"
#include "core/data/sample.hpp"
#include "core/model/estimate.hpp"

namespace censtau::core {

struct Subset {
  std::size_t group;
  Sample sample;
  std::size_t omitted;
  bool clusters_span_groups;
  std::vector<TimePair> pairs;         // Of the sample's times,
  std::vector<std::size_t> positions;  // and their places among the pairs asked for.
};

void warn_if_omitted(Findings& findings, const Subset& subset);

/// Fills in what an estimate says of its subjects, with the warnings that their number calls for.
void describe_sample(Estimate& estimate, const Cohort& cohort, const Subset& subset, TimePair pair);

/// Splits a job into samples. In each group, the pairs without missing times share one, and every
/// other pair has its own. A sample is copied out only when it is made.
class Subsets {
 public:
  Subsets(const Cohort& cohort, std::span<const TimePair> pairs);

  /// Leaves out all but `count` pairs, numbered through one group after another.
  void keep(std::size_t first, std::size_t count);

  [[nodiscard]] std::size_t groups() const { return group_sizes_.size(); }
  [[nodiscard]] std::size_t size() const { return parts_.size(); }
  [[nodiscard]] Subset make(std::size_t index) const;

 private:
  struct Part {
    std::size_t group;
    std::vector<std::size_t> positions;
  };

  const Cohort& cohort_;
  std::span<const TimePair> pairs_;
  bool clusters_span_groups_ = false;
  bool whole_;  // Every pair uses every row, so nothing need be copied.
  std::vector<std::size_t> group_sizes_;
  std::vector<std::vector<std::uint32_t>> group_rows_;
  std::vector<Part> parts_;
};

}  // namespace censtau::core
