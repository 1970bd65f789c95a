#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/input/cohort_file.hpp"
#include "cli/input/text.hpp"
#include "cli/output/progress.hpp"
#include "cli/output/results.hpp"
#include "cli/output/streams.hpp"

namespace censtau::cli {
namespace {

void check_times(const std::vector<std::string>& times) {
  if (times.size() < 2) throw UsageError("--times needs at least 2 times, with commas between");
  for (auto time = times.begin(); time != times.end(); ++time) {
    if (std::find(times.begin(), time, *time) != time) {
      throw UsageError("the time " + quote(*time) + " is given twice");
    }
  }
}

}  // namespace

int run_association(const Arguments& arguments) {
  check_times(arguments.input.times);
  const CohortFile file(arguments.input);
  const std::vector<Result> results = file.locating_rows([&] {
    const ProgressBar progress(arguments.execution);
    return matrix(file.data(), arguments.options, progress.execution());
  });

  List records;
  for (const Result& result : results) records.emplace_back(to_record(result));
  if (arguments.format == Format::kTable) {
    write_output(association_table(results, arguments));
  } else if (arguments.format == Format::kCsv) {
    write_output(to_csv(records));
  } else {
    write_output(to_json({{"backend", results.front().backend},
                          {"seed", arguments.options.seed},
                          {"results", std::move(records)}}));
  }
  report_warnings(results);
  return 0;
}

}  // namespace censtau::cli
