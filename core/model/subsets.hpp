#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "core/backend/backend.hpp"
#include "core/data/sample.hpp"
#include "core/model/estimate.hpp"

namespace censtau::core {

/// The subjects of one group who have all the times of some pairs.
struct Subset {
  std::size_t group;
  Sample sample;
  /// The pairs, as indices into the sample's times.
  std::vector<TimePair> pairs;
  /// Each pair's position among the pairs that were asked for.
  std::vector<std::size_t> positions;
  /// The number of subjects, which is half the sample's size if each pair is entered in both
  /// orders.
  std::size_t subjects = 0;
  std::size_t omitted = 0;
  /// The warnings about its rows: those left out, and subjects that have several.
  Findings findings{};
  bool clusters_span_groups = false;
};

/// Adds the warnings about the rows that were left out, and those about the data of the pair's
/// times.
void warn_of_data(Findings& findings, const Cohort& cohort, const Subset& subset, TimePair pair);

/// Fills in what an estimate says of its subjects, with the warnings that their number calls for.
void describe_sample(Estimate& estimate, const Cohort& cohort, const Subset& subset, TimePair pair);

/// What becomes of a row that stands for several subjects.
struct Counted {
  /// Whether it stays one row, with a frequency. With weights, clusters or exchangeable pairs it is
  /// repeated all the same.
  bool keeps_rows = false;
  /// The least memory that the estimator takes for each subject of repeated rows. What cannot fit
  /// is refused beforehand. No estimator takes less than the default.
  double bytes_a_subject = 100;
};

/// Splits a job into samples. In each group, the pairs without missing times share one, and every
/// other pair has its own. A sample is copied out only when it is made.
class Subsets {
 public:
  /// If the members of a pair are `exchangeable`, it is entered in both orders, as one cluster.
  Subsets(const Cohort& cohort, std::span<const TimePair> pairs, bool exchangeable = false,
          Counted counted = {});

  /// Leaves out all but `count` pairs, numbered through one group after another.
  void keep(std::size_t first, std::size_t count);

  [[nodiscard]] std::size_t groups() const { return group_rows_.size(); }
  [[nodiscard]] std::size_t size() const { return parts_.size(); }
  /// How many subjects each of the cohort's rows stands for, each time that it is in a sample.
  [[nodiscard]] const Frequencies& frequencies() const { return frequencies_; }
  [[nodiscard]] Subset make(std::size_t index) const;
  /// The group's rows in use, whether or not they have every time. Unless counted rows are kept,
  /// each is repeated by its count.
  [[nodiscard]] std::vector<std::uint32_t> rows_of(std::size_t group) const;
  /// Those rows as a subset that has no times, but has the warnings about its rows.
  [[nodiscard]] Subset without_times(std::size_t group) const;

 private:
  /// The number of subjects left out for each cause.
  using Tally = std::map<std::string, std::size_t>;
  struct Part {
    std::size_t group;
    std::vector<std::size_t> positions;
  };

  void split_rows();
  void describe_rows(Subset& subset, const std::vector<std::uint32_t>& rows,
                     const Tally& left_out) const;
  /// Those of rows_of() that have all these times. The others are added to `left_out`.
  [[nodiscard]] std::vector<std::uint32_t> complete_rows(std::size_t group,
                                                         std::span<const std::size_t> columns,
                                                         Tally& left_out) const;

  const Cohort& cohort_;
  std::span<const TimePair> pairs_;
  bool exchangeable_;
  Counted counted_;
  Frequencies frequencies_;
  bool clusters_span_groups_ = false;
  /// Whether every pair uses every row once, so that nothing need be copied.
  bool uses_every_row_;
  /// The rows in use in each group.
  std::vector<std::vector<std::uint32_t>> group_rows_;
  /// Why each group's other rows are left out.
  std::vector<Tally> left_out_;
  Tally without_group_;
  std::vector<Part> parts_;
};

}  // namespace censtau::core
