// Runs any estimator of the library's table, and prints its answer by its kind.
#include <algorithm>
#include <set>

#include "cli/commands/commands.hpp"
#include "cli/commands/wide_matrix.hpp"
#include "cli/input/cohort_file.hpp"
#include "cli/input/text.hpp"
#include "cli/output/causes.hpp"
#include "cli/output/frames.hpp"
#include "cli/output/progress.hpp"
#include "cli/output/results.hpp"
#include "cli/output/short_names.hpp"
#include "cli/output/streams.hpp"
#include "cli/report/report.hpp"

namespace censtau::cli {
namespace {

void check_times(const std::vector<std::string>& times) {
  std::set<std::string> seen;
  for (const std::string& time : times) {
    if (!seen.insert(time).second) throw UsageError("the time " + quote(time) + " is given twice");
  }
}

List records_of(const std::vector<Result>& results, const Frame& tests) {
  List records;
  for (const Result& result : results) {
    Record record = to_record(result);
    for (const char* name : {"p_value", "p_holm"}) {
      if (tests.rows == 0) break;
      record.emplace_back(std::string("group_test_") + name,
                          detail::defined(tests.numbers.at(name)[records.size() % tests.rows]));
    }
    records.emplace_back(std::move(record));
  }
  return records;
}

Record document_of(const std::vector<Result>& results, const Frame& tests,
                   const Arguments& arguments) {
  Record document{{"backend", results.front().backend}, {"seed", arguments.seed()}};
  if (const Result& first = results.front(); first.is_term() && arguments.command != "trend") {
    // With groups or several penalties, each has its own, in its results' details.
    const char* name = first.is_coefficient() ? "objective" : "log_likelihood";
    document.emplace_back(
        name, first.group || (first.details.contains("lambda") &&
                              first.details.at("lambda") != results.back().details.at("lambda"))
                  ? std::nullopt
                  : detail::defined(number_of(first.details, name)));
  }
  document.emplace_back("results", records_of(results, {}));
  if (tests.rows > 0) {
    document.emplace_back("group_tests", Record{{"results", to_records(tests)},
                                                {"warnings", to_list(tests.warnings)}});
  }
  return document;
}

Blocks results_text(const std::vector<Result>& results, const Frame& tests,
                    const Arguments& arguments) {
  const std::string& kind = arguments.estimator.at("kind");
  Blocks text = (kind == "model"          ? model_table
                 : kind == "trend"        ? trend_table
                 : kind == "coefficients" ? regression_table
                                          : association_table)(results, arguments);
  if (tests.rows == 0) return text;
  std::vector<std::string> shown{"x", "y", "statistic", "degrees_of_freedom", "p_value"};
  if (tests.rows > 1) shown.emplace_back("p_holm");
  return text + Blocks::heading("Are the groups equal? Wald's test") + "\n" +
         frame_table(tests, shown, 3);
}

void write_results(std::vector<Result> results, const CohortFile& file, const Arguments& given) {
  const bool compared = results.front().group != results.back().group &&
                        results.front().se_method != "none" && given.command != "trend";
  Frame tests = compared ? compare_groups(results) : Frame();
  if (given.format == Format::kCsv) write_output(to_csv(records_of(results, tests)));
  if (given.format == Format::kJson) write_output(to_json(document_of(results, tests, given)));

  const ShortNames names(given.input, file.header());
  const Arguments arguments = names.of(given);
  results = names.of(std::move(results));
  tests = names.of(std::move(tests));
  const Blocks text = results_text(results, tests, arguments);
  if (arguments.format == Format::kTable) write_output(text.plain());
  report_warnings(results);
  report_warnings(tests);
  if (!arguments.report.empty()) write_report(results, text, tests.warnings, file, arguments);
}

Answer estimate_from(const CohortFile* file, const Arguments& arguments) {
  ProgressBar bar;
  if (file == nullptr) return estimate(arguments.command, arguments.settings, bar.execution());
  return file->locating_rows([&] {
    return estimate(arguments.command, file->data(), arguments.settings, bar.execution());
  });
}

}  // namespace

int run_estimator(const Arguments& given) {
  const std::string& kind = given.estimator.at("kind");
  if (kind == "square" && !given.report.empty())
    throw UsageError("--report needs another --format than square");
  if (kind == "association" || kind == "square") check_times(given.input.times);
  const auto file =
      given.input.times.empty() ? nullptr : std::make_unique<const CohortFile>(given.input);
  Arguments arguments = given;
  if (given.input.many_times) {
    arguments.input.times = file->times();
    arguments.input.against = file->against();
    if (file->locating_rows([&] { return write_if_wide(file->data(), arguments); })) return 0;
  }
  Answer answer = estimate_from(file.get(), arguments);
  if (auto* results = std::get_if<std::vector<Result>>(&answer)) {
    write_results(std::move(*results), *file, arguments);
  } else if (kind == "cohort") {
    write_cohort(std::get<Frame>(answer));
  } else {
    const auto& frame = std::get<Frame>(answer);
    const Blocks text = frame_text(frame, arguments);
    write_frame(frame, arguments, text.plain());
    if (arguments.report.empty()) return 0;
    const ShortNames names(arguments.input, file->header());
    write_report(names.of(frame), text, *file, names.of(arguments));
  }
  return 0;
}

}  // namespace censtau::cli
