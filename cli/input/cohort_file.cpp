#include "cli/input/cohort_file.hpp"

#include <algorithm>

#include "cli/flags.hpp"
#include "cli/input/columns.hpp"
#include "cli/input/text.hpp"
#include "cli/input/time_spec.hpp"

namespace censtau::cli {
namespace {

/// Numbers, unless most of its values are text or it has a reference level.
void add_covariate(Data& data, const Table& table, std::size_t column, const std::string& name,
                   const std::vector<std::string>& references) {
  const auto reference =
      std::find_if(references.begin(), references.end(),
                   [&](const std::string& given) { return given.starts_with(name + "="); });
  std::size_t texts = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    texts += parse_number(table.cell(row, column)) || is_missing(table.cell(row, column)) ? 0 : 1;
  }
  if (reference == references.end() && 2 * texts <= table.rows())
    return data.add_covariate(name, read_numbers(table, column));
  const Factor factor = read_factor(table, column);
  data.add_factor(name, factor.codes, factor.labels,
                  reference == references.end()
                      ? 0
                      : parse_choice("the covariate " + quote(name),
                                     reference->substr(name.size() + 1), factor.labels));
}

}  // namespace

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
  for (const std::string& name : input.covariates) table_.want(name);
  for (const std::string& reference : input.references) {
    if (std::any_of(input.covariates.begin(), input.covariates.end(),
                    [&](const std::string& name) { return reference.starts_with(name + "="); }))
      continue;
    throw UsageError("--reference " + quote(reference) +
                     " is not COLUMN=LEVEL for one of the covariates");
  }
  table_.read();

  data_ = Data(table_.rows());
  locating_rows([&] {
    for (const TimeSpec& time : times) time.add_to(data_, table_, input.closed);
    for (const std::string& name : input.covariates)
      add_covariate(data_, table_, *table_.find(name), name, input.references);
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
