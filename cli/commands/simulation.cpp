#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/output/frames.hpp"
#include "cli/output/progress.hpp"
#include "cli/output/streams.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

Scenario scenario_for(const Arguments& arguments, std::uint64_t subjects) {
  Scenario scenario = arguments.scenario;
  scenario.subjects = subjects;
  scenario.design = arguments.options.design;
  scenario.seed = arguments.options.seed;
  return scenario;
}

void add_cell(Frame& frame, const std::string& name,
              const std::variant<double, std::string>& value) {
  if (!frame.numbers.contains(name) && !frame.texts.contains(name)) frame.names.push_back(name);
  if (const auto* number = std::get_if<double>(&value)) {
    frame.numbers[name].push_back(*number);
  } else {
    frame.texts[name].push_back(std::get<std::string>(value));
  }
}

void add_summary(Frame& all, const Frame& summary) {
  for (const std::string& name : summary.names) {
    summary.texts.contains(name) ? add_cell(all, name, summary.texts.at(name)[0])
                                 : add_cell(all, name, summary.numbers.at(name)[0]);
  }
  all.warnings.insert(all.warnings.end(), summary.warnings.begin(), summary.warnings.end());
  ++all.rows;
}

std::string study_table(const Frame& frame, double level) {
  std::vector<TextRow> rows{{"n", "method", "truth", "bias", "SD", "mean SE", "MSE", "coverage",
                             "rejection", "warnings"}};
  for (std::size_t row = 0; row < frame.rows; ++row) {
    const auto at = [&](const std::string& name) {
      return detail::defined(frame.numbers.at(name)[row]);
    };
    const auto with_error = [&](const std::string& name, int decimals) {
      return at(name) ? fmt::format("{} ({})", fixed(at(name), decimals),
                                    fixed(at(name + "_mc"), decimals))
                      : "NA";
    };
    rows.push_back({fixed(at("n"), 0), frame.texts.at("method")[row], fixed(at("truth"), 3),
                    with_error("bias", 4), with_error("sd", 4), with_error("mean_se", 4),
                    with_error("mse", 5), with_error("coverage", 3), with_error("rejection", 3),
                    frame.texts.at("warned")[row]});
  }
  return align(rows, "rlrrrrrrrl") +
         fmt::format(
             "\n{} runs each; Monte Carlo errors in brackets. Coverage is of {:g}% intervals. "
             "Rejection is "
             "of\nindependence at {:g}%: the power, or the type I error where the truth is 0.\n",
             frame.numbers.at("runs")[0], 100 * level, 100 * (1 - level));
}

}  // namespace

int run_simulate(const Arguments& arguments) {
  if (arguments.sizes.size() != 1) throw UsageError("simulate takes one --n");
  const Frame frame = simulate(scenario_for(arguments, arguments.sizes[0]), arguments.first_run);
  std::string text;
  std::vector<const double*> columns;
  for (const std::string& name : frame.names) {
    text += name + (&name == &frame.names.back() ? '\n' : ',');
    columns.push_back(frame.numbers.at(name).data());
  }
  for (std::size_t row = 0; row < frame.rows; ++row) {
    for (const double* column : columns)
      text += std::isinf(column[row]) ? "NA," : fmt::format("{},", column[row]);
    text.back() = '\n';
    if (text.size() > (1 << 20)) write_output(std::exchange(text, {}));
  }
  write_output(text);
  return 0;
}

int run_study(const Arguments& arguments) {
  Options options = arguments.options;
  if (arguments.adjust) options.adjust = CENSTAU_ADJUST_LOG;
  const std::vector<std::int32_t> methods = arguments.methods.empty()
                                                ? std::vector<std::int32_t>{CENSTAU_METHOD_AUTO}
                                                : arguments.methods;
  Frame all;
  std::string backend;
  for (const std::uint64_t n : arguments.sizes) {
    const Frame runs = study_runs(scenario_for(arguments, n), arguments.first_run, arguments.runs,
                                  methods, options, ProgressBar(arguments.execution).execution());
    backend = std::get<std::string>(runs.details.at("backend"));
    for (std::size_t m = 0; m < methods.size(); ++m) {
      add_cell(all, "n", static_cast<double>(n));
      add_summary(all, study_summary(runs, number_of(runs.details, "truth"), 1 - options.level, m,
                                     methods.size()));
    }
  }
  write_frame(all, arguments, study_table(all, options.level), backend);
  return 0;
}

}  // namespace censtau::cli
