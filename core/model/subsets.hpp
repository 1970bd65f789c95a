#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "core/backend/backend.hpp"
#include "core/data/sample.hpp"
#include "core/model/estimate.hpp"

namespace censtau::core {

struct Subset {
  std::size_t group;
  Sample sample;
  std::vector<TimePair> pairs;         // Of the sample's times,
  std::vector<std::size_t> positions;  // and their places among the pairs asked for.
  /// Half the sample's size, where each pair is entered in both orders.
  std::size_t subjects = 0;
  std::size_t omitted = 0;
  /// The warnings about its rows: those left out, and subjects that have several.
  Findings findings{};
  bool clusters_span_groups = false;
};

/// Of what was left out, and of what is doubtful in the pair's data.
void warn_of_data(Findings& findings, const Cohort& cohort, const Subset& subset, TimePair pair);

/// Fills in what an estimate says of its subjects, with the warnings that their number calls for.
void describe_sample(Estimate& estimate, const Cohort& cohort, const Subset& subset, TimePair pair);

/// Splits a job into samples. In each group, the pairs without missing times share one, and every
/// other pair has its own. A sample is copied out only when it is made.
class Subsets {
 public:
  /// If the members of a pair are `exchangeable`, it is entered in both orders, as one cluster.
  Subsets(const Cohort& cohort, std::span<const TimePair> pairs, bool exchangeable = false);

  /// Leaves out all but `count` pairs, numbered through one group after another.
  void keep(std::size_t first, std::size_t count);

  [[nodiscard]] std::size_t groups() const { return group_rows_.size(); }
  [[nodiscard]] std::size_t size() const { return parts_.size(); }
  [[nodiscard]] Subset make(std::size_t index) const;
  /// Those in use, each as often as it counts, whether or not it has every time.
  [[nodiscard]] std::vector<std::uint32_t> rows_of(std::size_t group) const;
  /// With what there is to say of those rows.
  [[nodiscard]] Subset without_times(std::size_t group) const;

 private:
  /// Subjects by why they are left out.
  using Tally = std::map<std::string, std::size_t>;
  struct Part {
    std::size_t group;
    std::vector<std::size_t> positions;
  };

  void split_rows();
  void describe_rows(Subset& subset, const std::vector<std::uint32_t>& rows,
                     const Tally& left_out) const;
  /// Those of a group's rows that have all the times, each as often as it counts.
  [[nodiscard]] std::vector<std::uint32_t> complete_rows(std::size_t group,
                                                         std::span<const std::size_t> columns,
                                                         Tally& left_out) const;

  const Cohort& cohort_;
  std::span<const TimePair> pairs_;
  bool exchangeable_;
  bool clusters_span_groups_ = false;
  bool whole_;  // Every pair uses every row once, so nothing need be copied.
  std::vector<std::vector<std::uint32_t>> group_rows_;  // Those in use.
  std::vector<Tally> left_out_;                         // Of each group's other rows.
  Tally without_group_;
  std::vector<Part> parts_;
};

}  // namespace censtau::core
