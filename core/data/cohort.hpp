#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/data/times.hpp"

namespace censtau::core {

/// Keeps the ranks of both ends of every time within 32 bits.
inline constexpr std::size_t kMaxSubjects = 1'000'000'000;

struct Covariate {
  std::string name;
  std::vector<double> values;
  std::string reference;  // For an indicator, the level that it is compared with.
};

/// What the caller gave, checked.
struct Cohort {
  explicit Cohort(std::size_t subject_count);

  void set_weights(const std::string& name, std::span<const double> values);
  void set_probabilities(const std::string& name, std::span<const double> values);
  void set_groups(std::span<const std::int32_t> indices, std::vector<std::string> labels);
  void add_covariate(const std::string& name, std::span<const double> values);
  void add_factor(const std::string& name, std::span<const std::int32_t> levels,
                  const std::vector<std::string>& labels, std::int32_t reference);
  void require_time(std::size_t index) const;
  void require_subjects() const;

  std::size_t subjects;
  std::vector<Times> times;
  std::span<const double> weights;  // This and the rest are empty where not given.
  std::span<const double> probabilities;
  std::string probabilities_name;
  std::vector<Covariate> covariates;
  std::vector<std::int64_t> clusters;
  std::vector<std::int32_t> groups;
  std::vector<std::string> group_labels;
};

}  // namespace censtau::core
