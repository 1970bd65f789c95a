#include "cli/report/lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/output/frames.hpp"

namespace censtau::cli {
namespace {

std::string path_of_group(const Frame& path, std::size_t first, std::size_t count,
                          const std::string& title) {
  const auto own = [&](const std::string& name) {
    return std::span(path.numbers.at(name)).subspan(first, count);
  };
  const std::span lambdas = own("lambda");
  const Axis across = Axis::around(lambdas, "lambda", std::ranges::min(lambdas) > 0);
  const auto draw = [&](const std::vector<std::string>& names, const std::string& label,
                        const std::string& caption) {
    std::vector<double> all;
    for (const std::string& name : names) all.insert(all.end(), own(name).begin(), own(name).end());
    const Axis up = Axis::around(all, label);
    Plot plot(across, up, 260);
    for (std::size_t series = 0; series < names.size(); ++series) {
      std::vector<Point> curve;
      for (std::size_t row = 0; row < count; ++row)
        curve.push_back({lambdas[row], own(names[series])[row]});
      std::ranges::sort(curve, {}, &Point::x);
      plot.line(curve, fmt::format("s{}", series % 6));
    }
    for (std::size_t row = 0; row < count && path.numbers.contains("chosen"); ++row) {
      if (own("chosen")[row] != 0)
        plot.line(std::array{Point{lambdas[row], up.low}, Point{lambdas[row], up.high}}, "null");
    }
    std::vector<std::string> terms;
    for (const std::string& name : names) terms.push_back(name.substr(2));
    if (names.size() > 1 && names.size() <= 6) plot.legend(terms);
    return plot.figure(title + caption);
  };
  std::vector<std::string> terms = path.names;
  std::erase_if(terms, [](const std::string& name) { return !name.starts_with("b_"); });
  return (path.numbers.contains("cv_loss")
              ? draw({"cv_loss"}, "Gehan's loss out of fold",
                     "Cross-validation chooses the penalty at the dashed line.")
              : "") +
         (terms.empty() ? ""
                        : draw(terms, "standardised coefficient",
                               "Each term's coefficient, which a heavier penalty draws to 0."));
}

}  // namespace

std::string trend_plot(std::span<const Rectangle> observed, std::span<const Result> terms,
                       const std::vector<std::string>& times) {
  if (observed.empty()) return {};
  const bool logged = std::get<std::string>(terms[0].details.at("scale")) == "log";
  std::vector<double> xs;
  std::vector<double> ys;
  for (const auto& [low, high] : observed) {
    xs.insert(xs.end(), {low.x, high.x});
    ys.insert(ys.end(), {logged && low.y <= 0 ? high.y : low.y, high.y});
  }
  const Axis across = Axis::around(xs, times[0]);
  Axis up = Axis::around(ys, times[1], logged);
  // Room for the lowest limit's interval to show.
  up.low = logged ? up.low * std::pow(up.low / up.high, 0.08) : up.low - 0.05 * (up.high - up.low);
  Plot plot(across, up, 320);
  for (const auto& [low, high] : observed) {
    if (low.x == high.x && low.y == high.y) {
      plot.marker(low, 0);
    } else if (low.x == high.x || low.y == high.y) {
      const auto inside = [&](Point at) {
        return Point{std::clamp(at.x, across.low, across.high), std::clamp(at.y, up.low, up.high)};
      };
      plot.line(std::array{inside(low), inside(high)}, "limit");
    } else {
      plot.rectangle({low.x, std::max(low.y, up.low)}, high, "open");
    }
  }
  const Result& intercept = terms[2];
  double level = intercept.estimate.value_or(number_of(intercept.details, "intercept_high"));
  if (std::isinf(level)) level = number_of(intercept.details, "intercept_low");
  std::vector<Point> line;
  for (int step = 0; step <= 100 && std::isfinite(level); ++step) {
    const double x = std::lerp(across.low, across.high, step / 100.0);
    const double y = level + terms[1].estimate.value_or(0) * x;
    line.push_back({x, logged ? std::exp(y) : y});
  }
  std::erase_if(line, [&](Point at) { return at.y < up.low || at.y > up.high; });
  plot.line(line, intercept.estimate ? "s1" : "s1 fitted");
  return plot.figure(
      fmt::format("{}{} values, with a grey line over all that a censored one may be{}.",
                  terms[0].group ? *terms[0].group + ". " : "",
                  observed.size() < terms[0].n ? fmt::format("{} of the", observed.size()) : "The",
                  line.empty()         ? ""
                  : intercept.estimate ? ", and the fitted median"
                                       : ", and a dashed bound on the fitted median"));
}

std::string path_plots(const Frame& path) {
  std::string figures;
  const bool grouped = path.texts.contains("group");
  for (std::size_t first = 0, end = 0; first < path.rows; first = end) {
    while (end < path.rows &&
           (!grouped || path.texts.at("group")[end] == path.texts.at("group")[first]))
      ++end;
    figures += path_of_group(path, first, end - first,
                             grouped ? path.texts.at("group")[first] + ". " : "");
  }
  return figures;
}

}  // namespace censtau::cli
