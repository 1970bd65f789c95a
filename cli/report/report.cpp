#include "cli/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "cli/output/frames.hpp"
#include "cli/output/progress.hpp"
#include "cli/output/results.hpp"
#include "cli/report/answer.hpp"
#include "cli/report/curves.hpp"
#include "cli/report/figures.hpp"
#include "cli/report/lines.hpp"
#include "cli/report/page.hpp"

namespace censtau::cli {
namespace {

constexpr std::size_t kMostPanels = 12;

std::vector<std::size_t> rows_of_group(const Frame& frame,
                                       const std::optional<std::string>& group) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < frame.rows; ++row) {
    if (!group || frame.texts.at("group")[row] == group) rows.push_back(row);
  }
  return rows;
}

/// Some of a group's subjects, evenly spread through the file.
std::vector<Rectangle> rectangles(const std::array<Frame, 2>& times,
                                  const std::optional<std::string>& group, bool serial,
                                  bool gap_given) {
  constexpr std::size_t kMost = 300;
  const auto ends = [&](std::size_t time, std::size_t i) {
    return std::pair(times[time].numbers.at("left")[i], times[time].numbers.at("right")[i]);
  };
  std::vector<Rectangle> found;
  for (const std::size_t i : rows_of_group(times[0], group)) {
    const auto [x_left, x_right] = ends(0, i);
    auto [y_left, y_right] = ends(1, i);
    if (serial && !gap_given)
      std::tie(y_left, y_right) = std::pair(std::max(0.0, y_left - x_right), y_right - x_left);
    if ((std::isinf(x_left) && std::isinf(x_right)) ||
        (!serial && std::isinf(y_left) && std::isinf(y_right)))
      continue;
    found.push_back({{x_left, y_left}, {x_right, y_right}});
  }
  std::vector<Rectangle> some;
  for (std::size_t k = 0; k < std::min(kMost, found.size()); ++k)
    some.push_back(found[k * found.size() / std::min(kMost, found.size())]);
  return some;
}

/// Over the ends that were seen, and not below 0 if they are not. Skewed values get a log scale.
Axis axis_over(std::span<const Rectangle> observed, double Point::*side, std::string label) {
  std::vector<double> ends;
  for (const auto& [low, high] : observed) ends.insert(ends.end(), {low.*side, high.*side});
  std::erase_if(ends, [](double end) { return !std::isfinite(end); });
  std::ranges::sort(ends);
  constexpr double kSkewed = 10;
  if (const auto positive = std::span(std::ranges::upper_bound(ends, 0), ends.end());
      !positive.empty() && ends[0] >= 0 &&
      positive.back() > kSkewed * positive[positive.size() / 2])
    return Axis::around(positive, std::move(label), true);
  // A few far values would press all the others into a corner.
  if (const std::size_t most = ends.size() * 49 / 50;
      most > 0 && ends.back() - ends[0] > 2 * (ends[most] - ends[0]) && ends[most] > ends[0])
    ends.resize(most + 1);
  Axis axis = Axis::around(ends, std::move(label));
  if (!ends.empty() && ends[0] >= 0) axis.low = std::max(0.0, axis.low);
  return axis;
}

/// The smooth density of the pair, whatever method gave the estimate; and its cross ratio if asked.
std::string density_figures(const CohortFile& file, const Arguments& arguments,
                            bool with_cross_ratio) {
  constexpr std::size_t kSide = 61;
  const bool serial = arguments.option("design") == "serial";
  if ((!serial && arguments.option("design") != "parallel") || !arguments.input.columns.empty() ||
      arguments.input.times.size() > 2 || !arguments.input.covariates.empty() ||
      !arguments.input.probabilities.empty() || file.data().groups() > kMostPanels) {
    return {};
  }
  Settings shared;
  for (const auto& [name, unused] : settle("local", {})) {
    const bool point = name.starts_with("at");
    if (!point && !arguments.option(name).empty())
      shared.emplace_back(name, arguments.option(name));
  }
  const auto fit_at = [&](std::vector<double> points) {
    Settings settings = shared;
    settings.emplace_back("at", std::move(points));
    return std::get<Frame>(estimate("local", file.data(), settings, ProgressBar().execution()));
  };
  const std::array times{file.data().time(0), file.data().time(1)};
  const bool gap_given = arguments.option("gap") == "true";
  const std::vector<Rectangle> all = rectangles(times, std::nullopt, serial, gap_given);
  const Axis x = axis_over(all, &Point::x, arguments.input.times[0]);
  const Axis y = axis_over(all, &Point::y, (serial ? "gap to " : "") + arguments.input.times[1]);
  std::vector<double> points;
  for (std::size_t p = 0; p < kSide * kSide; ++p) {
    const std::size_t column = p / kSide;
    points.push_back(x.at(static_cast<double>(column) / (kSide - 1)));
    points.push_back(y.at(static_cast<double>(p % kSide) / (kSide - 1)));
  }
  const Frame fine = fit_at(points);
  if (fine.rows == 0) return {};

  std::string figures;
  std::vector<std::string> labels =
      fine.texts.contains("group") ? fine.texts.at("group") : std::vector<std::string>();
  labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
  for (std::size_t group = 0; group < std::max<std::size_t>(1, labels.size()); ++group) {
    const auto label = labels.empty() ? std::nullopt : std::optional(labels[group]);
    const std::vector<std::size_t> rows = rows_of_group(fine, label);
    if (rows.empty()) continue;
    Frame own;
    own.rows = rows.size();
    for (const auto& [name, values] : fine.numbers)
      own.numbers[name].assign(&values[rows.front()], &values[rows.back()] + 1);
    const std::string title = labels.empty() ? "" : labels[group] + ". ";
    figures += density_plot(rectangles(times, label, serial, gap_given), own, x, y, title);
    // Along the line nearest to the median of the x in view.
    const std::vector<double>& survival = own.numbers["survival_x"];
    std::size_t line = 0;
    while (line + 1 < kSide && 2 * survival[line * kSide] > survival.front() + survival.back())
      ++line;
    if (with_cross_ratio)
      figures += cross_ratio_plot(fine, std::span(rows).subspan(line * kSide, kSide), x.label,
                                  y.label, title);
  }
  return figures;
}

/// For an estimate that has a window, or would be better for one.
std::string window_figure(std::span<const Result> results, const CohortFile& file,
                          const Arguments& arguments) {
  const auto has_window = [](const Result& result) { return result.details.contains("window"); };
  if (std::ranges::none_of(results, has_window) || file.data().groups() > kMostPanels) return {};
  // The band is only to be looked at, and there are ten of these estimates.
  constexpr std::size_t kEnoughReplicates = 400;
  Settings settings = arguments.settings;
  if (const Result& shown = representative(results); shown.method == "smooth") {
    // Each replicate would be a whole fit, so the band is the delta method's.
    if (!shown.replicates.empty())
      std::erase_if(settings, [](const Setting& own) {
        return own.name == "--se" || own.name == "--replicates";
      });
  } else if (shown.replicates.size() > kEnoughReplicates) {
    std::erase_if(settings, [](const Setting& own) { return own.name == "--replicates"; });
    settings.emplace_back("replicates", std::to_string(kEnoughReplicates));
  }
  try {
    return window_plot(
        std::get<Frame>(estimate("curve", file.data(), settings, ProgressBar().execution())),
        arguments.input.times);
  } catch (const Error& error) {
    // There may be too few events for a curve.
    if (error.status() != CENSTAU_INVALID_DATA) throw;
    return {};
  }
}

/// Of penalised results, with each penalty as a group.
std::vector<Result> terms_left_in(std::vector<Result> results) {
  std::set<std::string> kept{results.front().x};
  for (Result& result : results) {
    if (result.estimate.value_or(0) != 0) kept.insert(result.x);
    result.group = fmt::format("{} lambda {:.3g}", result.group.value_or(""),
                               number_of(result.details, "lambda"));
  }
  std::erase_if(results, [&](const Result& result) { return !kept.contains(result.x); });
  return results;
}

std::string estimate_figures(const std::vector<Result>& results, const CohortFile& file,
                             const Arguments& arguments) {
  const std::vector<std::string>& times = arguments.input.times;
  const bool regression = results.front().is_coefficient();
  std::string figures;
  const std::size_t cells = cells_of_a_group(arguments.input);
  for (std::size_t first = 0; is_square(arguments.input) && first < results.size();
       first += cells) {
    figures += heat_map(std::span(results).subspan(first, cells), times);
  }
  if (results.size() > 1)
    figures += interval_plot(arguments.option("lasso").empty() ? results : terms_left_in(results),
                             regression && arguments.option("identity") != "true");
  if (!regression && !arguments.input.many_times)
    figures += window_figure(results, file, arguments) + density_figures(file, arguments, true);
  for (std::size_t r = 0; r < results.size() && !arguments.input.many_times && r < kMostPanels;
       ++r) {
    figures += bootstrap_histogram(results[r]);
  }
  return figures.empty() ? interval_plot(results, false) : figures;
}

std::string model_figures(const std::vector<Result>& results, const CohortFile& file,
                          const Arguments& arguments) {
  Settings settings{{"replicates", "400"}};
  for (const char* name :
       {"family", "margins", "knots", "shared", "shift", "level", "seed", "backend", "threads"}) {
    if (!arguments.option(name).empty()) settings.emplace_back(name, arguments.option(name));
  }
  std::string figures = results.size() > 1 ? interval_plot(results, false) : "";
  try {
    figures += window_plot(
        std::get<Frame>(estimate("copula-check", file.data(), settings, ProgressBar().execution())),
        arguments.input.times);
  } catch (const Error& error) {
    if (error.status() != CENSTAU_INVALID_DATA) throw;
    figures += "<p>" + escape(sentence(error.what())) + "</p>\n";
  }
  return figures;
}

std::string trend_figures(const std::vector<Result>& results, const CohortFile& file,
                          const Arguments& arguments) {
  const std::vector<std::string>& times = arguments.input.times;
  const std::array values{file.data().time(0), file.data().time(1)};
  std::string figures;
  for (std::size_t at = 0; at < std::min(results.size(), 3 * kMostPanels); at += 3) {
    figures += trend_plot(rectangles(values, results[at].group, false, false),
                          std::span(results).subspan(at, 3), times);
  }
  if (results.size() > 3 * kMostPanels)
    figures += fmt::format("<p>These are the first {} groups.</p>\n", kMostPanels);
  return figures;
}

std::string local_figures(const Frame& points, const CohortFile& file, const Arguments& arguments) {
  const std::vector<std::string>& times = arguments.input.times;
  // Each run of points that share a group and an x, or failing that a y, is a curve.
  std::vector<std::string> curves;
  const auto group_of = [&](std::size_t row) {
    return points.texts.contains("group") ? points.texts.at("group")[row] + ". " : "";
  };
  for (std::size_t row = 0; row + 1 < points.rows;) {
    const std::vector<double>& shared = points.numbers.at(
        points.numbers.at("x")[row] == points.numbers.at("x")[row + 1] ? "x" : "y");
    std::vector<std::size_t> rows{row};
    while (++row < points.rows && shared[row] == shared[rows[0]] &&
           group_of(row) == group_of(rows[0]))
      rows.push_back(row);
    curves.push_back(cross_ratio_plot(points, rows, times[0], times[1], group_of(rows[0])));
  }
  std::erase(curves, "");
  std::string figures;
  const std::size_t shown = std::min(curves.size(), kMostPanels);
  for (std::size_t c = 0; c < shown; ++c) figures += curves[c * curves.size() / shown];
  return figures + density_figures(file, arguments, false);
}

std::string title_of(const Arguments& arguments) {
  const std::vector<std::string>& times = arguments.input.times;
  const std::string& kind = arguments.estimator.at("kind");
  if (kind == "coefficients") return "Rank regression of " + times[0];
  if (kind == "penalties") return "Penalised rank regression of " + times[0];
  if (kind == "trend") return fmt::format("Trend of {} with {}", times[1], times[0]);
  if (cells_of_a_group(arguments.input) > 1 || !arguments.input.against.empty())
    return fmt::format("Association of {} event times",
                       times.size() + arguments.input.against.size());
  const std::string lead = kind == "model"     ? "A copula model of"
                           : kind == "surface" ? "Local association of"
                           : kind == "path" || kind == "survival"
                               ? arguments.estimator.at("title") + ":"
                               : "Association of";
  return fmt::format("{} {} and {}", lead, times[0], times[1]);
}

}  // namespace

void write_report(const std::vector<Result>& results, const Blocks& text,
                  const std::vector<Warning>& more_warnings, const CohortFile& file,
                  const Arguments& arguments) {
  const std::string& kind = arguments.estimator.at("kind");
  const auto figures = kind == "model"   ? model_figures
                       : kind == "trend" ? trend_figures
                                         : estimate_figures;
  Page page{title_of(arguments),
            answer_of(results, arguments),
            warning_causes(results),
            figures(results, file, arguments),
            text,
            methods_of(results, arguments)};
  for (const Warning& warning : more_warnings) page.causes.push_back({warning, ""});
  write_page(page, arguments);
}

void write_report(const Frame& frame, const Blocks& text, const CohortFile& file,
                  const Arguments& arguments) {
  const std::string& kind = arguments.estimator.at("kind");
  const std::vector<std::string>& times = arguments.input.times;
  const std::string figures = kind == "surface"     ? local_figures(frame, file, arguments)
                              : kind == "penalties" ? path_plots(frame)
                              : kind == "survival"  ? conditional_plots(frame, times, kMostPanels)
                                                    : window_plot(frame, times);
  Page page{title_of(arguments),         answer_of(frame, arguments), {}, figures, text,
            methods_of(frame, arguments)};
  for (const Warning& warning : frame.warnings) page.causes.push_back({warning, ""});
  write_page(page, arguments);
}

}  // namespace censtau::cli
