#include "cli/input/cohort_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/flags.hpp"
#include "cli/input/text.hpp"
#include "cli/input/time_spec.hpp"
#include "cli/output/streams.hpp"

namespace censtau::cli {
namespace {

/// A time's columns, and in the long layout the key of its rows.
std::pair<std::string, std::string> columns_and_key(const std::string& time,
                                                    const InputArguments& input) {
  if (input.id.empty() != input.key.empty()) throw UsageError("--id and --key go together");
  if (input.key.empty()) {
    if (!input.value.empty()) throw UsageError("--value needs --id and --key");
    return {time, ""};
  }
  if (!input.value.empty()) return {input.value, time};
  const std::size_t at = time.rfind('@');
  if (at != std::string::npos) return {time.substr(0, at), time.substr(at + 1)};
  throw UsageError(fmt::format(
      "with --key, give the columns with --value TIME, or write {} as TIME@KEY", quote(time)));
}

std::vector<std::string> other_names(const InputArguments& input) {
  std::vector<std::string> names = input.covariates;
  names.insert(names.end(), {input.by, input.weights, input.cluster, input.probabilities,
                             input.origin, input.id, input.key});
  std::erase(names, "");
  return names;
}

std::vector<std::string> likely_names(const InputArguments& input) {
  std::vector<std::string> names = other_names(input);
  for (const std::string& time : input.times) {
    for (std::string& name : TimeSpec::possible_names(columns_and_key(time, input).first))
      names.push_back(std::move(name));
  }
  return names;
}

}  // namespace

CohortFile::CohortFile(const InputArguments& input) : table_(input, likely_names(input)) {
  std::vector<TimeSpec> specs;
  std::vector<std::string> keys;
  std::vector<std::size_t> time_columns;
  for (const std::string& time : input.times) {
    const auto [columns, key] = columns_and_key(time, input);
    for (const std::size_t column : specs.emplace_back(columns, table_).time_columns())
      time_columns.push_back(column);
    keys.push_back(key);
  }
  std::vector<std::size_t> number_columns;
  for (const std::string& name : other_names(input)) {
    const std::size_t column = table_.want(name);
    if (name != input.by && name != input.cluster && name != input.id && name != input.key)
      number_columns.push_back(column);
  }
  table_.read();

  const ColumnReader reader(table_, input, time_columns, number_columns);
  if (!input.key.empty())
    layout_.emplace(table_, table_.want(input.id), table_.want(input.key), keys);
  data_ = Data(layout_ ? layout_->subjects() : table_.rows());
  times_.reserve(specs.size());
  std::vector<std::string> notes;
  locating_rows([&] {
    for (std::size_t t = 0; t < specs.size(); ++t) {
      Ends& ends = times_.emplace_back(specs[t].read(reader, input.closed));
      if (layout_) {
        ends = {layout_->gather(ends.left, t), layout_->gather(ends.right, t), ends.closed,
                layout_->gather(ends.kinds, t)};
      }
      const std::string& name = input.times[t];
      ends.right.empty()   ? data_.add_exact(name, ends.left)
      : ends.kinds.empty() ? data_.add_intervals(name, ends.left, ends.right, ends.closed)
                           : data_.add_ends(name, ends.left, ends.right, ends.kinds, ends.closed);
      if (!input.quiet)
        notes.push_back(fmt::format("  {}, {}", name, specs[t].describe(table_, ends)));
    }
    add_subject_columns(reader, input);
  });
  if (input.closed && std::ranges::none_of(times_, &Ends::closed))
    write_message(
        "warning: ",
        "--closed is ignored, since no time is an interval in two columns [option_ignored]");
  if (input.quiet) return;
  write_message("read ", table_.describe() + reader.describe() +
                             (layout_ ? fmt::format("; {} subjects", layout_->subjects()) : ""));
  for (const std::string& note : notes) write_message("", printable(note));
}

std::string CohortFile::locate(std::size_t subject, const std::string& message) const {
  if (!layout_) return table_.locate(subject) + ": " + message;
  // The library's rows are subjects, which the user knows by their ids.
  const std::size_t others = message.rfind(" (also in row");
  const std::string cause = message.substr(0, others).substr(message.find(','));
  return fmt::format("{}: subject {}{}{}", table_.locate(layout_->first_rows()[subject]),
                     quote(layout_->id(subject)), cause,
                     others == std::string::npos ? "" : " (also for other subjects)");
}

std::vector<double> CohortFile::subject_numbers(const ColumnReader& reader,
                                                const std::string& name) {
  std::vector<double> values = reader.numbers().read(table_.want(name));
  if (!layout_) return values;
  layout_->require_constant(table_.want(name));
  return layout_->gather(values);
}

Factor CohortFile::subject_factor(const std::string& name) {
  if (layout_) layout_->require_constant(table_.want(name));
  return read_factor(table_, table_.want(name), layout_ ? &layout_->first_rows() : nullptr);
}

// Numbers, unless most of its values are text or it has a reference level.
void CohortFile::add_covariate(const ColumnReader& reader, const std::string& name,
                               const std::vector<std::string>& references) {
  const auto reference =
      std::find_if(references.begin(), references.end(),
                   [&](const std::string& given) { return given.starts_with(name + "="); });
  std::ptrdiff_t texts_lead = 0;
  table_.for_each_cell(table_.want(name), [&](std::size_t row, std::string_view text) {
    if (row < 10'000 && !reader.numbers().missing(text))
      texts_lead += reader.numbers().parse(text) ? -1 : 1;
  });
  if (reference == references.end() && texts_lead <= 0)
    return data_.add_covariate(name, subject_numbers(reader, name));
  const Factor factor = subject_factor(name);
  data_.add_factor(name, factor.codes, factor.labels,
                   reference == references.end()
                       ? 0
                       : parse_choice("the covariate " + quote(name),
                                      reference->substr(name.size() + 1), factor.labels));
}

void CohortFile::add_subject_columns(const ColumnReader& reader, const InputArguments& input) {
  for (const std::string& reference : input.references) {
    if (std::any_of(input.covariates.begin(), input.covariates.end(),
                    [&](const std::string& name) { return reference.starts_with(name + "="); }))
      continue;
    throw UsageError("--reference " + quote(reference) +
                     " is not COLUMN=LEVEL for one of the covariates");
  }
  for (const std::string& name : input.covariates) add_covariate(reader, name, input.references);
  if (!input.weights.empty())
    data_.set_weights(subject_numbers(reader, input.weights), input.weights);
  if (!input.probabilities.empty())
    data_.set_probabilities(subject_numbers(reader, input.probabilities), input.probabilities);
  if (!input.by.empty()) {
    groups_ = subject_factor(input.by);
    data_.set_groups(groups_.codes, groups_.labels);
  }
  if (!input.cluster.empty()) {
    const Factor clusters = subject_factor(input.cluster);
    data_.set_clusters(std::vector<std::int64_t>(clusters.codes.begin(), clusters.codes.end()));
  }
}

}  // namespace censtau::cli
