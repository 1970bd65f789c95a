// The commands that describe distributions: npmle, local and gehan-test.
#include <fmt/core.h>

#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/input/cohort_file.hpp"
#include "cli/input/text.hpp"
#include "cli/output/frames.hpp"
#include "cli/output/progress.hpp"
#include "cli/report/report.hpp"

namespace censtau::cli {
namespace {

/// Each item is a number, or FROM:TO:COUNT.
std::vector<double> expand_times(const std::vector<std::string>& items) {
  std::vector<double> values;
  for (const std::string& item : items) {
    std::vector<double> parts;
    for (const std::string_view part : split(item, ':'))
      parts.push_back(parse_number(part).value_or(std::nan("")));
    const bool line =
        parts.size() == 3 && parts[2] >= 2 && parts[2] <= 1000 && parts[2] == std::floor(parts[2]);
    if ((parts.size() != 1 && !line) || !std::isfinite(parts[0] + parts[parts.size() / 2])) {
      throw UsageError(quote(item) +
                       " is neither a time nor FROM:TO:COUNT with a count from 2 to 1000");
    }
    for (int step = 0; step < (line ? parts[2] : 1); ++step) {
      values.push_back(line ? std::lerp(parts[0], parts[1], step / (parts[2] - 1)) : parts[0]);
    }
  }
  return values;
}

/// Where one axis is not given, it runs over the range of the default grid.
std::array<std::vector<double>, 2> local_points(const Data& data, const Arguments& arguments) {
  std::array<std::vector<double>, 2> axes{expand_times(arguments.at_x),
                                          expand_times(arguments.at_y)};
  if (axes[0].empty() != axes[1].empty()) {
    Frame grid = local(data, 0, 1, {}, {}, arguments.options, arguments.execution);
    const std::vector<double>& range = grid.numbers[axes[0].empty() ? "x" : "y"];
    if (range.empty()) return {};
    const auto [low, high] = std::minmax_element(range.begin(), range.end());
    axes[axes[0].empty() ? 0 : 1] = expand_times({fmt::format("{}:{}:21", *low, *high)});
  }
  const std::size_t count = axes[0].size() * axes[1].size();
  require_memory(static_cast<double>(count) * 2 * sizeof(double), fmt::format("{} points", count));
  std::array<std::vector<double>, 2> points;
  for (const double x : axes[0]) {
    points[0].insert(points[0].end(), axes[1].size(), x);
    points[1].insert(points[1].end(), axes[1].begin(), axes[1].end());
  }
  if (arguments.at.size() % 2 != 0) throw UsageError("--at takes a point as X,Y");
  for (std::size_t i = 0; i < arguments.at.size(); ++i) points[i % 2].push_back(arguments.at[i]);
  return points;
}

}  // namespace

int run_npmle(const Arguments& arguments) {
  const CohortFile file(arguments.input);
  const std::size_t y = arguments.input.times.size() - 1;
  if (y == 0 && arguments.options.design != CENSTAU_DESIGN_PARALLEL)
    throw UsageError("this design needs --y");
  const Frame frame = file.locating_rows([&] {
    return npmle(file.data(), 0, y, arguments.options,
                 ProgressBar(arguments.execution).execution());
  });
  write_frame(
      frame, arguments,
      frame_table(frame, {}, 6) + fmt::format("\nLog-likelihood: {:.6f}; optimality gap: {:.1g}.\n",
                                              number_of(frame.details, "log_likelihood"),
                                              number_of(frame.details, "optimality_gap")));
  return 0;
}

int run_local(const Arguments& arguments) {
  const CohortFile file(arguments.input);
  const Frame frame = file.locating_rows([&] {
    const auto [x, y] = local_points(file.data(), arguments);
    return local(file.data(), 0, 1, x, y, arguments.options,
                 ProgressBar(arguments.execution).execution());
  });
  const std::string table =
      fmt::format(
          "The cross ratio is the hazard of one event at its time, given the other at its "
          "own time, "
          "over that\ngiven the other later. Intervals are pointwise, at {:g}%.\n\n",
          100 * arguments.options.level) +
      frame_table(frame, {"group", "x", "y", "cross_ratio", "cross_ratio_low", "cross_ratio_high",
                          "local_tau", "local_tau_low", "local_tau_high"});
  write_frame(frame, arguments, table);
  if (!arguments.report.empty()) write_local_report(frame, table, file, arguments);
  return 0;
}

int run_gehan_test(const Arguments& arguments) {
  const CohortFile file(arguments.input);
  const Frame frame = file.locating_rows([&] { return gehan_test(file.data(), 0); });
  const auto figure = [&](const char* name) {
    return detail::defined(number_of(frame.details, name));
  };
  write_frame(frame, arguments,
              frame_table(frame) + fmt::format("\nA score above 0 means later times.\nGehan's "
                                               "test: chi-squared {} on {} df, p {}.\n",
                                               fixed(figure("statistic"), 2),
                                               fixed(figure("degrees_of_freedom"), 0),
                                               p_value_text(figure("p_value"))));
  return 0;
}

}  // namespace censtau::cli
