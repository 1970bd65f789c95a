#include "cli/report/figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "cli/output/layout.hpp"

namespace censtau::cli {
namespace {

std::string titled(const Result& result, const std::string& caption) {
  return result.group ? *result.group + ". " + caption : caption;
}

/// From white to blue for positive values and to orange for negative ones; darker is stronger.
std::string shade(double value) {
  const std::array<double, 3> end =
      value < 0 ? std::array{179.0, 88.0, 6.0} : std::array{8.0, 81.0, 156.0};
  const auto channel = [&](std::size_t c) {
    return static_cast<int>(std::lerp(255.0, end[c], std::abs(value)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2));
}

/// Marching squares, with each square cut into two triangles so that none is ambiguous.
std::vector<std::array<Point, 2>> contour(const Frame& grid, std::size_t side, double level) {
  const std::vector<double>& xs = grid.numbers.at("x");
  const std::vector<double>& ys = grid.numbers.at("y");
  const std::vector<double>& heights = grid.numbers.at("density");
  std::vector<std::array<Point, 2>> pieces;
  for (std::size_t corner = 0; corner + side < grid.rows; ++corner) {
    for (const std::size_t third : {corner + 1, corner + side}) {
      if (corner % side == side - 1) continue;
      const std::array triangle{corner, third, corner + side + 1};
      std::vector<Point> crossings;
      for (std::size_t edge = 0; edge < 3; ++edge) {
        const std::size_t a = triangle[edge];
        const std::size_t b = triangle[(edge + 1) % 3];
        if ((heights[a] < level) == (heights[b] < level)) continue;
        const double along = (level - heights[a]) / (heights[b] - heights[a]);
        crossings.push_back({std::lerp(xs[a], xs[b], along), std::lerp(ys[a], ys[b], along)});
      }
      if (!crossings.empty()) pieces.push_back({crossings[0], crossings[1]});
    }
  }
  return pieces;
}

}  // namespace

std::string heat_map(std::span<const Result> cells, const std::vector<std::string>& times) {
  const std::size_t k = times.size();
  const double size = k > 12 ? 34 : 54;
  const auto longest = std::max_element(times.begin(), times.end(), [](auto& a, auto& b) {
                         return a.size() < b.size();
                       })->size();
  const double margin = 14 + 7 * static_cast<double>(longest);
  const double rise = 7.0 * static_cast<double>(longest) < size ? 20 : margin;
  const auto at = [&](std::size_t position) { return size * static_cast<double>(position); };
  std::string svg;
  auto cell = cells.begin();
  for (std::size_t i = 0; i + 1 < k; ++i) {
    svg += fmt::format(R"(<text x="{}" y="{}" dy="4" text-anchor="end">{}</text>)",
                       margin + at(i) - 6, rise + at(i) + size / 2, escape(times[i]));
    svg += fmt::format(
        R"svg(<text transform="translate({},{}) rotate({})" text-anchor="{}">{}</text>)svg",
        margin + at(i) + size / 2, rise - 6, rise > 20 ? -90 : 0, rise > 20 ? "start" : "middle",
        escape(times[i + 1]));
    for (std::size_t j = i + 1; j < k; ++j, ++cell) {
      const double value = cell->estimate.value_or(0);
      svg += fmt::format(R"(<rect class="cell" x="{}" y="{}" width="{}" height="{}" fill="{}"/>)",
                         margin + at(j - 1), rise + at(i), size, size, shade(value));
      svg += fmt::format(R"(<text x="{}" y="{}" dy="4" text-anchor="middle"{}>{}{}</text>)",
                         margin + at(j - 1) + size / 2, rise + at(i) + size / 2,
                         std::abs(value) > 0.7 ? R"( class="light")" : "", fixed(cell->estimate, 2),
                         cell->warnings.empty() ? "" : "!");
    }
  }
  return figure(
      svg, margin + at(k - 1) + 2, rise + at(k - 1) + 2,
      titled(cells[0],
             fmt::format("Estimates of {}: blue is positive, orange negative, and darker stronger. "
                         "A ! marks a warning.",
                         cells[0].measure)));
}

std::string interval_plot(std::span<const Result> results, bool ratios) {
  const Result& first = results[0];
  const bool regression = first.is_term();
  const auto shown = [&](std::optional<double> value) {
    return ratios ? std::exp(value.value_or(NAN)) : value.value_or(NAN);
  };
  std::vector<double> values{shown(0)};
  std::vector<std::string> groups;
  Axis rows{-0.5, 0, "", false};
  for (const Result& result : results) {
    values.insert(values.end(),
                  {shown(result.estimate), shown(result.ci_low), shown(result.ci_high)});
    if (result.group == first.group)
      rows.names.push_back(regression ? result.x : result.x + " \u00D7 " + result.y);
    if (result.group && (groups.empty() || groups.back() != result.group))
      groups.push_back(*result.group);
  }
  const std::size_t count = rows.names.size();
  const auto series_count = static_cast<double>(results.size()) / static_cast<double>(count);
  rows.high = static_cast<double>(count) - 0.5;
  Plot plot(Axis::around(values,
                         ratios                     ? "time ratio"
                         : first.method == "copula" ? "estimate"
                                                    : first.measure,
                         ratios),
            rows, std::max(60.0, (12 + 8 * series_count) * static_cast<double>(count)));
  plot.line(std::array{Point{shown(0), rows.low}, Point{shown(0), rows.high}}, "null");
  for (std::size_t r = 0; r < results.size(); ++r) {
    const std::size_t series = r / count;
    const double y = static_cast<double>(r % count) +
                     0.7 * ((static_cast<double>(series) + 0.5) / series_count - 0.5);
    plot.line(std::array{Point{shown(results[r].ci_low), y}, Point{shown(results[r].ci_high), y}},
              fmt::format("s{}", series % 6));
    if (results[r].estimate) plot.marker({shown(results[r].estimate), y}, series);
  }
  plot.legend(groups);
  return plot.figure(fmt::format(
      "Estimates{}. The dashed line is no {}.",
      first.se_method == "none" ? "" : fmt::format(" with {:g}% intervals", 100 * first.level),
      regression ? "effect" : "association"));
}

std::string bootstrap_histogram(const Result& result) {
  constexpr std::size_t kBins = 36;
  if (result.replicates.empty() || !result.ci_low) return {};
  const Axis across = Axis::around(
      result.replicates, result.is_coefficient() ? "coefficient of " + result.x : result.measure);
  const double width = (across.high - across.low) / kBins;
  std::array<double, kBins> counts{};
  for (const double value : result.replicates) {
    if (!std::isnan(value)) ++counts[static_cast<std::size_t>((value - across.low) / width)];
  }
  const double top = 1.08 * *std::max_element(counts.begin(), counts.end());
  Plot plot(across, {0, top, "replicates"}, 180);
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    const double left = across.low + width * static_cast<double>(bin);
    if (counts[bin] > 0) plot.rectangle({left, 0}, {left + width, counts[bin]}, "bar");
  }
  for (const auto& [value, style] :
       {std::pair(result.estimate, "estimate"), std::pair(result.ci_low, "null"),
        std::pair(result.ci_high, "null")}) {
    plot.line(std::array{Point{value.value_or(NAN), 0}, Point{value.value_or(NAN), top}}, style);
  }
  return plot.figure(titled(
      result,
      fmt::format(
          "The {} bootstrap replicates, with the estimate (solid) and its interval (dashed).",
          with_commas(result.replicates.size()))));
}

std::string density_plot(std::span<const Rectangle> observed, Frame grid, const Axis& x,
                         const Axis& y, const std::string& title) {
  Plot plot(x, y, 440);
  for (const Rectangle& rectangle : observed) {
    const double size = (rectangle.high.x - rectangle.low.x) + (rectangle.high.y - rectangle.low.y);
    if (size == 0) {
      plot.marker(rectangle.low, 0);
    } else {
      plot.rectangle({std::max(rectangle.low.x, x.low), std::max(rectangle.low.y, y.low)},
                     rectangle.high, std::isinf(size) ? "open" : "box");
    }
  }
  // The density of the logs, where they are what is drawn.
  for (std::size_t p = 0; p < grid.rows; ++p) {
    grid.numbers["density"][p] *=
        (x.logarithmic ? grid.numbers["x"][p] : 1) * (y.logarithmic ? grid.numbers["y"][p] : 1);
  }
  std::vector<double> heights = grid.numbers.at("density");
  std::sort(heights.rbegin(), heights.rend());
  std::vector<double> above(heights.size());
  std::partial_sum(heights.begin(), heights.end(), above.begin());
  for (const double share : {0.25, 0.5, 0.75, 0.9}) {
    const auto rank =
        std::lower_bound(above.begin(), above.end(), share * above.back()) - above.begin();
    plot.segments(
        contour(grid, static_cast<std::size_t>(std::lround(std::sqrt(grid.rows))), heights[rank]),
        "contour");
  }
  return plot.figure(fmt::format(
      "{}What is known of {} subjects, as points or as rectangles that reach the edge where a time "
      "is "
      "censored, under the contours that hold 25%, 50%, 75% and 90% of the smooth density shown.",
      title, with_commas(observed.size())));
}

std::string cross_ratio_plot(const Frame& points, std::span<const std::size_t> rows,
                             const std::string& x_name, const std::string& y_name,
                             const std::string& title) {
  const auto at = [&](const char* name, std::size_t row) { return points.numbers.at(name)[row]; };
  const bool along_y = at("x", rows.front()) == at("x", rows.back());
  std::vector<double> times;
  std::vector<double> ratios{1};
  for (const std::size_t row : rows) {
    if (std::isnan(at("cross_ratio", row))) continue;
    times.push_back(at(along_y ? "y" : "x", row));
    ratios.insert(ratios.end(), {at("cross_ratio_low", row), at("cross_ratio_high", row)});
  }
  if (times.size() < 2) return {};
  const Axis across = Axis::around(times, along_y ? y_name : x_name);
  Plot plot(across, Axis::around(ratios, "cross ratio", true), 240);
  plot.line(std::array{Point{across.low, 1}, Point{across.high, 1}}, "null");
  std::vector<Point> curve;
  std::vector<Point> band;
  for (const std::size_t row : rows) {
    const double time = at(along_y ? "y" : "x", row);
    curve.push_back({time, at("cross_ratio", row)});
    if (std::isnan(curve.back().y)) {
      plot.area(std::exchange(band, {}), "band");
    } else {
      band.insert(band.begin(), {time, at("cross_ratio_low", row)});
      band.push_back({time, at("cross_ratio_high", row)});
    }
  }
  plot.area(band, "band");
  plot.line(curve, "s0");
  return plot.figure(fmt::format(
      "{}The cross ratio given {} at {:.4g}, with its pointwise band, where the data supports it. "
      "Above 1, the other event having come then goes with a higher hazard than its coming later.",
      title, along_y ? x_name : y_name, at(along_y ? "x" : "y", rows.front())));
}

}  // namespace censtau::cli
