#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/data/times.hpp"

namespace censtau::core {

/// Keeps the ranks of both ends of every time within 32 bits.
inline constexpr std::size_t kMaxSubjects = 1'000'000'000;
/// The code of a missing level, group or cluster.
inline constexpr std::int32_t kNoLabel = -1;

struct Covariate {
  std::string name;
  std::vector<double> values;
  std::string reference;  // For an indicator, the level that it is compared with,
  std::string factor{};   // and the covariate that they are levels of.
  /// Empty, or the input of type "columns" that it was given as.
  std::string role{};
};

/// One end of the window within which each subject's time had to lie for it to be sampled.
struct WindowEnd {
  std::string name;
  std::span<const double> values;
};

/// What the caller gave, checked. A row that is left out keeps its place, with every time missing.
struct Cohort {
  explicit Cohort(std::size_t subject_count);

  void add_time(const Times& time);
  /// A missing value in any of these but the probabilities leaves its row out.
  void set_weights(const std::string& name, std::span<const double> values);
  void set_counts(const std::string& name, std::span<const double> values);
  void set_probabilities(const std::string& name, std::span<const double> values);
  void set_groups(const std::string& name, std::span<const std::int32_t> indices,
                  std::vector<std::string> labels);
  void add_covariate(const std::string& name, std::span<const double> values);
  void add_factor(const std::string& name, std::span<const std::int32_t> levels,
                  const std::vector<std::string>& labels, std::int32_t reference);

  void leave_out_incomplete(std::span<const std::size_t> rows, const std::string& column);
  void leave_out_invalid(Contradiction found);
  /// The time without the rows, which are refused or left out as the exclusions's policy says.
  [[nodiscard]] Times without_invalid(const Times& time, Contradiction found);

  void require_time(std::size_t index) const;
  void require_subjects() const;

  [[nodiscard]] std::size_t group_count() const { return groups.empty() ? 1 : group_labels.size(); }

  [[nodiscard]] bool has_windows() const { return !lower.values.empty() || !upper.values.empty(); }

  /// How many subjects a row stands for.
  [[nodiscard]] std::uint32_t count(std::size_t row) const {
    return counts.empty() ? 1 : counts[row];
  }

  std::size_t subjects;    // The rows,
  std::size_t population;  // and the subjects that they stand for.
  RowExclusions exclusions;
  std::vector<Times> times;
  /// So many of the last times are a matrix's columns, and the others its rows; or 0.
  std::size_t against = 0;
  std::span<const double> weights;  // This and the rest are empty where not given.
  std::vector<std::uint32_t> counts;
  std::span<const double> probabilities;
  std::string probabilities_name;
  std::vector<Covariate> covariates;
  std::vector<std::int64_t> clusters;
  std::vector<std::int32_t> strata;
  std::string strata_name;
  WindowEnd lower;
  WindowEnd upper;
  std::vector<std::int32_t> groups;
  std::vector<std::string> group_labels;
  /// Who each row is, if some subject has more than one; 0 where that is not known.
  std::vector<std::uint64_t> identities;
  std::string identities_name;
  /// The columns that these came from, where the caller named them.
  std::string weights_name;
  std::string groups_name;
  std::string clusters_name;

 private:
  /// Those in use for which `holds` does.
  template <class Holds>
  [[nodiscard]] RowList used_rows(Holds holds) const {
    return rows_where(subjects,
                      [&](std::size_t row) { return holds(row) && exclusions.uses(row); });
  }
  void take_labels(const std::string& name, std::span<const std::int32_t> indices,
                   std::size_t labels);
  [[nodiscard]] Times in_used_rows(const Times& time) const;
};

}  // namespace censtau::core
