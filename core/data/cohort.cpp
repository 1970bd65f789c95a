#include "core/data/cohort.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

void check_indices(const std::string& name, std::span<const std::int32_t> indices,
                   std::size_t labels) {
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (static_cast<std::size_t>(indices[i]) < labels) continue;
    reject_row(i, name, fmt::format("{} is not the index of one of {} labels", indices[i], labels));
  }
}

}  // namespace

Cohort::Cohort(std::size_t subject_count) : subjects(subject_count) {
  if (subjects > kMaxSubjects) {
    throw Failure(CENSTAU_INVALID_DATA,
                  fmt::format("{} subjects are over the limit of {}", subjects, kMaxSubjects));
  }
}

void Cohort::set_weights(const std::string& name, std::span<const double> values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isnan(values[i])) reject_row(i, name, "the weight is missing");
    if (values[i] < 0 || std::isinf(values[i])) {
      reject_row(i, name,
                 fmt::format("the weight is {}; it must be finite and not negative", values[i]));
    }
  }
  weights = values;
}

void Cohort::set_probabilities(const std::string& name, std::span<const double> values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i] < 0 || values[i] > 1) {
      reject_row(i, name, fmt::format("{} is not a probability", values[i]));
    }
  }
  probabilities = values;
  probabilities_name = name;
}

void Cohort::add_covariate(const std::string& name, std::span<const double> values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isfinite(values[i])) continue;
    reject_row(i, name,
               std::isnan(values[i]) ? "the covariate is missing" : "the covariate is infinite");
  }
  covariates.push_back({name, {values.begin(), values.end()}, {}});
}

void Cohort::add_factor(const std::string& name, std::span<const std::int32_t> levels,
                        const std::vector<std::string>& labels, std::int32_t reference) {
  constexpr std::size_t kMostLevels = 100;
  check_indices(name, levels, labels.size());
  require_argument(static_cast<std::size_t>(reference) < labels.size(),
                   "the reference is not one of the labels");
  if (labels.size() < 2 || labels.size() > kMostLevels) {
    throw Failure(CENSTAU_INVALID_DATA,
                  labels.size() < 2
                      ? fmt::format("the covariate '{}' is constant", name)
                      : fmt::format("the covariate '{}' has {} levels, and the limit is {}", name,
                                    labels.size(), kMostLevels));
  }
  for (std::int32_t level = 0; level < std::ssize(labels); ++level) {
    if (level == reference) continue;
    Covariate& indicator =
        covariates.emplace_back(Covariate{name + "=" + labels[level], {}, labels[reference]});
    for (const std::int32_t own : levels) indicator.values.push_back(own == level ? 1 : 0);
  }
}

void Cohort::require_subjects() const {
  if (subjects >= 2) return;
  throw Failure(
      CENSTAU_INVALID_DATA,
      fmt::format("an analysis needs at least 2 subjects, and the data has {}", subjects));
}

void Cohort::set_groups(std::span<const std::int32_t> indices, std::vector<std::string> labels) {
  check_indices("group", indices, labels.size());
  groups.assign(indices.begin(), indices.end());
  group_labels = std::move(labels);
}

void Cohort::require_time(std::size_t index) const {
  if (index >= times.size()) {
    throw Failure(
        CENSTAU_INVALID_ARGUMENT,
        fmt::format("there is no time {}: the data has {}, numbered from 0", index, times.size()));
  }
}

}  // namespace censtau::core
