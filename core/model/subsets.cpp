#include "core/model/subsets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "core/model/thresholds.hpp"

namespace censtau::core {

void warn_if_omitted(Findings& findings, const Subset& subset) {
  if (subset.omitted == 0) return;
  findings.warn("subjects_omitted",
                fmt::format("{} of {} subjects are left out, for a missing time or a weight of 0",
                            subset.omitted, subset.omitted + subset.sample.size));
}

void describe_sample(Estimate& estimate, const Cohort& cohort, const Subset& subset,
                     TimePair pair) {
  const Sample& sample = subset.sample;
  if (!cohort.groups.empty()) estimate.group = cohort.group_labels[subset.group];
  estimate.x = sample.times[pair.x].name();
  estimate.y = sample.times[pair.y].name();
  estimate.n = sample.size;
  estimate.n_omitted = subset.omitted;
  estimate.censoring_x = sample.times[pair.x].censoring();
  estimate.censoring_y = sample.times[pair.y].censoring();
  estimate.clusters_span_groups = subset.clusters_span_groups;
  warn_if_omitted(estimate, subset);
  if (sample.size < 2) {
    estimate.warn(
        "too_few_subjects",
        fmt::format("an estimate needs at least 2 subjects, and there are {}", sample.size));
  } else if (!sample.clusters.empty()) {
    estimate.note("clusters", static_cast<double>(sample.cluster_count));
    if (sample.cluster_count < thresholds::kFewClusters) {
      estimate.warn("few_clusters",
                    fmt::format("with only {} clusters, the interval and p-value are rough at best",
                                sample.cluster_count));
    }
  }
}

Subsets::Subsets(const Cohort& cohort, std::span<const TimePair> pairs)
    : cohort_(cohort),
      pairs_(pairs),
      whole_(cohort.groups.empty() && cohort.weights.empty() &&
             std::none_of(pairs.begin(), pairs.end(),
                          [&](TimePair pair) {
                            return cohort.times[pair.x].missing() + cohort.times[pair.y].missing();
                          })),
      group_sizes_(cohort.groups.empty() ? 1 : cohort.group_labels.size()),
      group_rows_(group_sizes_.size()) {
  if (whole_) group_sizes_[0] = cohort.subjects;
  for (std::uint32_t i = 0; i < cohort.subjects && !whole_; ++i) {
    const auto group = static_cast<std::size_t>(cohort.groups.empty() ? 0 : cohort.groups[i]);
    ++group_sizes_[group];
    if (cohort.weights.empty() || cohort.weights[i] > 0) group_rows_[group].push_back(i);
  }

  std::unordered_map<std::int64_t, std::int32_t> group_of_cluster;
  for (std::size_t i = 0;
       i < std::min(cohort.clusters.size(), cohort.groups.size()) && !clusters_span_groups_; ++i) {
    clusters_span_groups_ =
        group_of_cluster.emplace(cohort.clusters[i], cohort.groups[i]).first->second !=
        cohort.groups[i];
  }

  for (std::size_t group = 0; group < groups(); ++group) {
    std::vector<bool> complete;
    for (const Times& time : cohort.times) {
      complete.push_back(time.missing() == 0 ||
                         std::none_of(group_rows_[group].begin(), group_rows_[group].end(),
                                      [&](std::uint32_t i) { return time.is_missing(i); }));
    }
    Part shared{group, {}};
    for (std::size_t p = 0; p < pairs.size(); ++p) {
      if (complete[pairs[p].x] && complete[pairs[p].y]) {
        shared.positions.push_back(p);
      } else {
        parts_.push_back({group, {p}});
      }
    }
    if (!shared.positions.empty()) parts_.push_back(std::move(shared));
  }
}

void Subsets::keep(std::size_t first, std::size_t count) {
  for (Part& part : parts_) {
    std::erase_if(part.positions, [&](std::size_t position) {
      const std::size_t number = part.group * pairs_.size() + position;
      return number < first || number >= first + count;
    });
  }
  std::erase_if(parts_, [](const Part& part) { return part.positions.empty(); });
}

Subset Subsets::make(std::size_t index) const {
  const Part& part = parts_[index];
  std::vector<std::size_t> columns;
  const auto place = [&](std::size_t column) {
    const auto found = std::find(columns.begin(), columns.end(), column) - columns.begin();
    if (static_cast<std::size_t>(found) == columns.size()) columns.push_back(column);
    return static_cast<std::size_t>(found);
  };
  std::vector<TimePair> pairs;
  for (const std::size_t p : part.positions) {
    pairs.push_back({place(pairs_[p].x), place(pairs_[p].y)});
  }

  std::vector<std::uint32_t> rows = group_rows_[part.group];
  for (const std::size_t column : columns) {
    const Times& time = cohort_.times[column];
    if (time.missing() > 0)
      std::erase_if(rows, [&](std::uint32_t i) { return time.is_missing(i); });
  }
  Sample sample(cohort_, columns, whole_ ? nullptr : &rows);
  const std::size_t omitted = group_sizes_[part.group] - sample.size;
  return {part.group,       std::move(sample), omitted, clusters_span_groups_,
          std::move(pairs), part.positions};
}

}  // namespace censtau::core
