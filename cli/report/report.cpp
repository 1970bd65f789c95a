#include "cli/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "cli/output/files.hpp"
#include "cli/output/frames.hpp"
#include "cli/output/progress.hpp"
#include "cli/output/results.hpp"
#include "cli/report/curves.hpp"
#include "cli/report/figures.hpp"
#include "cli/report/lines.hpp"

namespace censtau::cli {
namespace {

// The colours are Okabe and Ito's, which people with any colour blindness can tell apart.
constexpr const char* kStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 760px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.5em } h2 { font-size: 1.15em; margin-top: 1.8em; break-after: avoid }
pre { font-size: 12px; overflow-x: auto; background: #f6f6f6; padding: 1em }
pre.command { white-space: pre-wrap; overflow-wrap: anywhere }
.warnings { border-left: 4px solid #d55e00; padding-left: 1.8em }
figure { margin: 1.5em 0; break-inside: avoid } figcaption { font-size: 13px; color: #444 }
svg { max-width: 100%; height: auto; font-size: 12px; print-color-adjust: exact }
.light { fill: #fff } .cell { stroke: #fff; stroke-width: 2 } .rule { stroke: #e6e6e6 } .frame { fill: none; stroke: #777 }
.s0 { color: #0072b2 } .s1 { color: #d55e00 } .s2 { color: #009e73 } .s3 { color: #cc79a7 } .s4 { color: #e69f00 } .s5 { color: #000 }
.line { fill: none; stroke: currentColor; stroke-width: 2; stroke-linecap: round } .mark { fill: currentColor }
.null { color: #444; stroke-width: 1; stroke-dasharray: 5 4 } .estimate { color: #000 } .contour { color: #d55e00 }
.bar { fill: #56b4e9; stroke: #fff } .band { fill: #56b4e9; fill-opacity: .35 } .seen { fill: #0072b2 }
.limit { color: #777; stroke-opacity: .45 } .fitted { stroke-dasharray: 7 5 } .tint { fill: currentColor; fill-opacity: .16 }
.box { fill: #0072b2; fill-opacity: .035; stroke: #0072b2; stroke-opacity: .22 }
.open { fill: #777; fill-opacity: .006; stroke: #777; stroke-opacity: .16 }
@media print { body { margin: 0; max-width: none } pre { white-space: pre-wrap; font-size: 9px } }
)";

constexpr std::size_t kMostPanels = 12;

void write_page(const Arguments& arguments, const std::string& title,
                const std::vector<std::string>& warnings, const std::string& figures,
                const std::string& table, const std::string& methods) {
  std::string listed;
  for (const std::string& warning : warnings) listed += "<li>" + escape(warning) + "</li>\n";
  write_file(arguments.report,
             fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title><style>{1}</style></head><body>
<h1>{0}</h1>
{2}{3}<h2>Results</h2>
<pre>{4}</pre>
<h2>Methods</h2>
<p>{5} Computed by censtau {6} with seed {7}, by the command</p>
<pre class="command">{8}</pre>
</body></html>
)",
                         escape(title), kStyle,
                         listed.empty() ? ""
                                        : "<h2>Read with care</h2>\n<ul class=\"warnings\">" +
                                              listed + "</ul>\n",
                         figures, escape(table), escape(methods), censtau_version(),
                         arguments.seed(), escape(arguments.command_line)));
}

std::string sentence(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z')
    text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text + ".";
}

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
      std::tie(y_left, y_right) = std::pair(y_left - x_right, y_right - x_left);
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
  const Frame coarse = fit_at({});
  if (coarse.rows == 0) return {};
  const Axis x = Axis::around(coarse.numbers.at("x"), arguments.input.times[0]);
  const Axis y =
      Axis::around(coarse.numbers.at("y"), (serial ? "gap to " : "") + arguments.input.times[1]);
  std::vector<double> points;
  for (std::size_t p = 0; p < kSide * kSide; ++p) {
    const std::size_t column = p / kSide;
    points.push_back(std::lerp(x.low, x.high, static_cast<double>(column) / (kSide - 1)));
    points.push_back(std::lerp(y.low, y.high, static_cast<double>(p % kSide) / (kSide - 1)));
  }
  const Frame fine = fit_at(points);

  std::string figures;
  const std::array times{file.data().time(0), file.data().time(1)};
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
    figures += density_plot(rectangles(times, label, serial, arguments.option("gap") == "true"),
                            own, x, y, title);
    // Along the line nearest to the median of x.
    std::size_t line = 0;
    while (line + 1 < kSide && own.numbers["survival_x"][line * kSide] > 0.5) ++line;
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

std::vector<std::string> sentences_of(std::span<const Result> results,
                                      const std::vector<Warning>& more_warnings) {
  std::vector<std::string> warnings;
  for (const auto& [warning, where] : group_warnings(results)) {
    warnings.push_back(where.empty() ? sentence(warning.message)
                                     : sentence(warning.message + " (" + where + ")"));
  }
  for (const Warning& warning : more_warnings) warnings.push_back(sentence(warning.message));
  return warnings;
}

std::string methods_paragraph(std::span<const Result> results, const Arguments& arguments) {
  const Result& first = representative(results);
  const std::string errors =
      first.se_method == "none"
          ? ""
          : fmt::format(" Intervals: {}.", interval_method(results, arguments));
  if (first.is_coefficient()) {
    return fmt::format(
        "An accelerated failure time model for {} was fitted by {}, which assumes no distribution "
        "for the errors.{}",
        first.y,
        first.method == "logrank" ? "solving the log-rank estimating equation"
        : first.details.contains("lambda")
            ? "minimising Gehan's rank loss with a penalty on the standardised coefficients"
            : "minimising Gehan's rank loss",
        errors);
  }
  return fmt::format(
      "The method '{}' of the {} design was used. It estimates {}.{} Censoring is assumed to be "
      "independent of the "
      "event times.",
      first.method, first.design, first.estimand, errors);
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

}  // namespace

void write_report(const std::vector<Result>& results, const std::string& table,
                  const std::vector<Warning>& more_warnings, const CohortFile& file,
                  const Arguments& arguments) {
  const std::vector<std::string>& times = arguments.input.times;
  const bool regression = results.front().is_coefficient();
  std::string figures;
  const std::size_t cells = cells_of_a_group(arguments.input);
  for (std::size_t first = 0; is_square(arguments.input) && first < results.size();
       first += cells) {
    figures += heat_map(std::span(results).subspan(first, cells), times);
  }
  figures += interval_plot(arguments.option("lasso").empty() ? results : terms_left_in(results),
                           regression && arguments.option("identity") != "true");
  if (!regression && !arguments.input.many_times)
    figures += window_figure(results, file, arguments) + density_figures(file, arguments, true);
  for (std::size_t r = 0; r < results.size() && !arguments.input.many_times && r < kMostPanels;
       ++r) {
    figures += bootstrap_histogram(results[r]);
  }
  const std::string title = regression ? "Rank regression of " + times[0]
                            : cells == 1 && arguments.input.against.empty()
                                ? fmt::format("Association of {} and {}", times[0], times[1])
                                : fmt::format("Association of {} event times",
                                              times.size() + arguments.input.against.size());
  write_page(arguments, title, sentences_of(results, more_warnings), figures, table,
             methods_paragraph(results, arguments));
}

void write_model_report(const std::vector<Result>& results, const std::string& table,
                        const std::vector<Warning>& more_warnings, const CohortFile& file,
                        const Arguments& arguments) {
  Settings settings{{"replicates", "400"}};
  for (const char* name :
       {"family", "margins", "knots", "shared", "shift", "level", "seed", "backend", "threads"}) {
    if (!arguments.option(name).empty()) settings.emplace_back(name, arguments.option(name));
  }
  std::string figures = interval_plot(results, false);
  try {
    figures += window_plot(
        std::get<Frame>(estimate("copula-check", file.data(), settings, ProgressBar().execution())),
        arguments.input.times);
  } catch (const Error& error) {
    if (error.status() != CENSTAU_INVALID_DATA) throw;
    figures += "<p>" + escape(sentence(error.what())) + "</p>\n";
  }
  write_page(arguments, "A copula model of " + results.front().y,
             sentences_of(results, more_warnings), figures, table,
             "The two survival functions were joined by a copula, and all parameters were "
             "estimated together by maximum "
             "likelihood. Where the family or a spline's knots were not given, they were chosen by "
             "AIC. Censoring is "
             "assumed to be independent of the event times, given any covariates.");
}

void write_trend_report(const std::vector<Result>& results, const std::string& table,
                        const std::vector<Warning>& more_warnings, const CohortFile& file,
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
  write_page(arguments, fmt::format("Trend of {} with {}", times[1], times[0]),
             sentences_of(results, more_warnings), figures, table,
             "The trend was tested by Kendall's score, in which a pair counts only if censoring "
             "leaves its order certain. "
             "The slope is that of Akritas, Murphy and LaValley (1995), at which the residuals "
             "have a score of 0, "
             "and its interval inverts the test. The intercept is the median of the residuals' "
             "nonparametric distribution.");
}

void write_path_report(const Frame& path, const std::string& table, const Arguments& arguments) {
  std::vector<std::string> warnings;
  for (const Warning& warning : path.warnings) warnings.push_back(sentence(warning.message));
  write_page(arguments, "Penalised rank regression of " + arguments.input.times[0], warnings,
             path_plots(path), table,
             "Gehan's rank loss was minimised with an elastic-net penalty on the standardised "
             "coefficients. "
             "Any cross-validation scored each penalty by Gehan's loss of the pooled residuals out "
             "of fold.");
}

void write_local_report(const Frame& points, const std::string& table, const CohortFile& file,
                        const Arguments& arguments) {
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
  std::vector<std::string> warnings;
  for (const Warning& warning : points.warnings) warnings.push_back(sentence(warning.message));
  write_page(arguments, fmt::format("Local association of {} and {}", times[0], times[1]), warnings,
             figures + density_figures(file, arguments, false), table,
             "The joint density was estimated as a penalised mixture of Gaussians, and the cross "
             "ratio computed from it, with "
             "pointwise delta-method intervals on the log scale.");
}

void write_curve_report(const Frame& frame, const std::string& table, const Arguments& arguments) {
  const std::vector<std::string>& times = arguments.input.times;
  const bool joint = arguments.estimator.at("kind") == "survival";
  std::vector<std::string> warnings;
  for (const Warning& warning : frame.warnings) warnings.push_back(sentence(warning.message));
  write_page(
      arguments, fmt::format("{}: {} and {}", arguments.estimator.at("title"), times[0], times[1]),
      warnings, joint ? conditional_plots(frame, times, kMostPanels) : window_plot(frame, times),
      table,
      joint
          ? "The joint survival function was estimated by Dabrowska's product-limit method, with "
            "pointwise bands from the percentiles of the bootstrap."
          : fmt::format(
                "The association was estimated by the method '{}' among the pairs of subjects that "
                "each window can order, with pointwise intervals.",
                std::get<std::string>(frame.details.at("method"))));
}

}  // namespace censtau::cli
