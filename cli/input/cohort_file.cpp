#include "cli/input/cohort_file.hpp"

#include "cli/input/columns.hpp"
#include "cli/input/time_spec.hpp"

namespace censtau::cli {

CohortFile::CohortFile(const InputArguments& input) : table_(input.file) {
  std::vector<TimeSpec> times;
  times.reserve(input.times.size());
  for (const std::string& time : input.times) times.emplace_back(time, table_);
  const auto optional_column = [&](const std::string& name) {
    return name.empty() ? std::nullopt : std::optional(table_.want(name));
  };
  const auto by = optional_column(input.by);
  const auto weights = optional_column(input.weights);
  const auto cluster = optional_column(input.cluster);
  const auto probabilities = optional_column(input.probabilities);
  table_.read();

  data_ = Data(table_.rows());
  locating_rows([&] {
    for (const TimeSpec& time : times) time.add_to(data_, table_, input.closed);
    if (weights) data_.set_weights(read_numbers(table_, *weights), input.weights);
    if (probabilities)
      data_.set_probabilities(read_numbers(table_, *probabilities), input.probabilities);
  });
  if (by) {
    const Factor groups = read_factor(table_, *by);
    data_.set_groups(groups.codes, groups.labels);
  }
  if (cluster) {
    const Factor clusters = read_factor(table_, *cluster);
    data_.set_clusters(std::vector<std::int64_t>(clusters.codes.begin(), clusters.codes.end()));
  }
}

}  // namespace censtau::cli
