#include "core/analysis/subsets.hpp"

#include <algorithm>

namespace censtau::core {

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
  return {part.group, std::move(sample), omitted, std::move(pairs), part.positions};
}

}  // namespace censtau::core
