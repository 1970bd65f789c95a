#include "core/data/cohort.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "core/support/failure.hpp"

namespace censtau::core {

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

void Cohort::set_groups(std::span<const std::int32_t> indices, std::vector<std::string> labels) {
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (indices[i] < 0 || static_cast<std::size_t>(indices[i]) >= labels.size()) {
      reject_row(i, "group",
                 fmt::format("{} is not the index of one of {} labels", indices[i], labels.size()));
    }
  }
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
