#include "cli/report/curves.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/report/plot.hpp"

namespace censtau::cli {
namespace {

struct RowRun {
  std::size_t begin;
  std::size_t end;
  std::string group;
};

/// Runs of rows that share a group, and any `key`.
std::vector<RowRun> runs_of(const Frame& frame, const std::vector<double>* key) {
  std::vector<RowRun> runs;
  for (std::size_t row = 0; row < frame.rows; ++row) {
    const std::string group = frame.texts.contains("group") ? frame.texts.at("group")[row] : "";
    if (row == 0 || group != runs.back().group ||
        (key != nullptr && (*key)[row] != (*key)[row - 1]))
      runs.push_back({row, row, group});
    ++runs.back().end;
  }
  return runs;
}

/// `names` are those of the columns along, and of the value and its two ends.
void draw_banded(Plot& plot, const Frame& frame, const RowRun& run,
                 const std::array<std::string, 4>& names, std::size_t series) {
  std::vector<Point> curve;
  std::vector<Point> band;
  for (std::size_t row = run.begin; row < run.end; ++row) {
    const auto at = [&](std::size_t name) {
      return Point{frame.numbers.at(names[0])[row], frame.numbers.at(names[name])[row]};
    };
    if (std::isnan(at(1).y)) continue;
    curve.push_back(at(1));
    if (std::isnan(at(2).y)) continue;
    band.insert(band.begin(), at(2));
    band.push_back(at(3));
  }
  plot.area(band, fmt::format("tint s{}", series % 6));
  plot.line(curve, fmt::format("s{}", series % 6));
  for (const Point point : curve) plot.marker(point, series);
}

}  // namespace

std::string window_plot(const Frame& curve, const std::vector<std::string>& times) {
  std::vector<double> values{0};
  for (const char* name :
       {"estimate", "ci_low", "ci_high", curve.numbers.contains("model") ? "model" : "estimate"})
    values.insert(values.end(), curve.numbers.at(name).begin(), curve.numbers.at(name).end());
  const std::vector<double>& ends = curve.numbers.at("x_high");
  const bool one_end = ends == curve.numbers.at("y_high");
  const Axis across = Axis::around(
      ends, one_end ? "the window's upper end" : "the window's upper end for " + times[0]);
  const auto& measure = std::get<std::string>(curve.details.at("measure"));
  Plot plot(across, Axis::around(values, measure + " within the window"), 260);
  plot.line(std::array{Point{across.low, 0}, Point{across.high, 0}}, "null");
  std::vector<std::string> groups;
  for (const RowRun& run : runs_of(curve, nullptr)) {
    draw_banded(plot, curve, run, {"x_high", "estimate", "ci_low", "ci_high"}, groups.size());
    std::vector<Point> model;
    for (std::size_t row = run.begin; row < run.end && curve.numbers.contains("model"); ++row)
      model.push_back({ends[row], curve.numbers.at("model")[row]});
    if (!model.empty()) plot.line(model, fmt::format("fitted s{}", groups.size() % 6));
    groups.push_back(run.group);
  }
  if (groups.size() > 1) plot.legend(groups);
  const std::vector<std::string>& windows = curve.texts.at("window");
  return plot.figure(fmt::format(
      "The estimate among the pairs that each window can order, from {} to {}, with its pointwise "
      "band. {}",
      windows.front(), windows.back(),
      curve.numbers.contains("model")
          ? "It assumes no family; the dashed line is the copula's, and should stay in the band."
          : "A level curve suggests that later events would change little."));
}

std::string conditional_plots(const Frame& joint, const std::vector<std::string>& times,
                              std::size_t most) {
  if (joint.rows == 0) return {};
  const std::vector<RowRun> runs = runs_of(joint, &joint.numbers.at("x"));
  std::string figures;
  const std::size_t shown = std::min(most, runs.size());
  for (std::size_t k = 0; k < shown; ++k) {
    const RowRun& run = runs[k * runs.size() / shown];
    Plot plot(Axis::around(joint.numbers.at("y"), times[1]),
              {-0.02, 1.02, "share without the event"}, 240);
    std::size_t series = 0;
    for (const std::string name : {"y_after_x_after", "y_after_x_by"})
      draw_banded(plot, joint, run, {"y", name, name + "_low", name + "_high"}, series++);
    const double x = joint.numbers.at("x")[run.begin];
    plot.legend({fmt::format("not by {:g}", x), fmt::format("by {:g}", x)});
    figures += plot.figure(fmt::format(
        "{}Survival in {}, by whether the event of {} comes by {:g}, with pointwise bands.",
        run.group.empty() ? "" : run.group + ". ", times[1], times[0], x));
  }
  return figures;
}

}  // namespace censtau::cli
