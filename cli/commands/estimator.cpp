// Runs any estimator of the library's table, and prints its answer by its kind.
#include <algorithm>
#include <set>

#include "cli/commands/commands.hpp"
#include "cli/commands/wide_matrix.hpp"
#include "cli/input/cohort_file.hpp"
#include "cli/input/text.hpp"
#include "cli/output/frames.hpp"
#include "cli/output/progress.hpp"
#include "cli/output/results.hpp"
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

void write_results(const std::vector<Result>& results, const CohortFile& file,
                   const Arguments& arguments, std::string table) {
  const bool compared = results.front().group != results.back().group &&
                        results.front().se_method != "none" && arguments.command != "trend";
  const Frame tests = compared ? compare_groups(results) : Frame();
  List records;
  for (const Result& result : results) {
    Record record = to_record(result);
    for (const char* name : {"p_value", "p_holm"}) {
      if (!compared || arguments.format != Format::kCsv) break;
      record.emplace_back(std::string("group_test_") + name,
                          detail::defined(tests.numbers.at(name)[records.size() % tests.rows]));
    }
    records.emplace_back(std::move(record));
  }
  std::vector<std::string> shown{"x", "y", "statistic", "degrees_of_freedom", "p_value"};
  if (tests.rows > 1) shown.emplace_back("p_holm");
  if (compared)
    table += "\n== Are the groups equal? Wald's test ==\n\n" + frame_table(tests, shown, 3);
  if (arguments.format == Format::kTable) {
    write_output(table);
  } else if (arguments.format == Format::kCsv) {
    write_output(to_csv(records));
  } else {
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
    document.emplace_back("results", std::move(records));
    if (compared) {
      document.emplace_back("group_tests", Record{{"results", to_records(tests)},
                                                  {"warnings", to_list(tests.warnings)}});
    }
    write_output(to_json(document));
  }
  report_warnings(results);
  report_warnings(tests);
  if (arguments.report.empty()) return;
  (results.front().method == "copula" ? write_model_report
   : arguments.command == "trend"     ? write_trend_report
                                  : write_report)(results, table, tests.warnings, file, arguments);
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
  const Answer answer = estimate_from(file.get(), arguments);
  if (const auto* results = std::get_if<std::vector<Result>>(&answer)) {
    write_results(*results, *file, arguments,
                  kind == "model"          ? model_table(*results, arguments)
                  : kind == "trend"        ? trend_table(*results, arguments)
                  : kind == "coefficients" ? regression_table(*results, arguments)
                                           : association_table(*results, arguments));
  } else if (kind == "cohort") {
    write_cohort(std::get<Frame>(answer));
  } else {
    const auto& frame = std::get<Frame>(answer);
    const std::string text = frame_text(frame, arguments);
    write_frame(frame, arguments, text);
    if (arguments.report.empty()) return 0;
    kind == "surface"     ? write_local_report(frame, text, *file, arguments)
    : kind == "penalties" ? write_path_report(frame, text, arguments)
                          : write_curve_report(frame, text, arguments);
  }
  return 0;
}

}  // namespace censtau::cli
