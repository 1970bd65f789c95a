#include "core/estimators/copula/predictions.hpp"

#include <algorithm>
#include <cmath>

#include "core/estimators/weighting/joint_survival.hpp"
#include "core/inference/mass_table.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core::copula {
namespace {

Bounds logit_interval(RivalEstimate estimate, double level) {
  const auto [value, se] = estimate;
  const double odds = std::exp(
      value > 0 && value < 1 ? critical_value(level, kInfinity) * se / (value * (1 - value)) : 0);
  return {value / (value + (1 - value) * odds), value / (value + (1 - value) / odds)};
}

}  // namespace

void add_predictions(Frame& frame, const Selection& fits,
                     std::span<const std::array<double, 2>> points,
                     std::span<const double> covariates, double level) {
  for (const auto& point : points) {
    const auto survival = [&](NamedFamily family, const Theta& theta) {
      const std::vector<double> s =
          fits.model().survival(family.shape(fits.link()), theta, covariates,
                                std::array{-kInfinity, point[0]}, std::array{-kInfinity, point[1]});
      return Survival{s[3], s[2], s[1]};
    };
    const Survival fitted = survival(fits.best().family, fits.best().fit.theta);
    frame.add(
        {{"x", point[0]}, {"y", point[1]}, {"survival_x", fitted.x}, {"survival_y", fitted.y}});
    for (const auto& [name, quantity] : survival_quantities()) {
      const double value = quantity(fitted);
      const auto of_fit = [&, of = quantity](NamedFamily family, const Theta& theta) {
        return of(survival(family, theta));
      };
      const double se = fits.standard_error(std::bind_front(of_fit, fits.best().family));
      Bounds interval = logit_interval({value, se}, level);
      for (const RivalEstimate rival : fits.under_rivals(of_fit)) {
        const Bounds other = logit_interval(rival, level);
        interval = {std::min(interval.low, other.low), std::max(interval.high, other.high)};
      }
      const std::string stem = name;
      frame.add({{stem, value},
                 {stem + "_se", se},
                 {stem + "_low", interval.low},
                 {stem + "_high", interval.high}});
    }
  }
  if (std::ranges::any_of(frame.columns, [](const Frame::Column& column) {
        return std::ranges::any_of(column.numbers, [](double value) { return std::isnan(value); });
      }))
    frame.warn("no_support",
               "some values are missing, since their condition cannot hold or the fit has no "
               "standard errors");
}

std::vector<double> fitted_taus(const Selection& fits, std::span<const Window> windows) {
  constexpr std::size_t kEdges = 80;
  const Subjects& subjects = fits.layout().subjects;
  std::array<std::vector<double>, 2> edges;
  for (const std::size_t time : {0, 1}) {
    const std::vector<double>& events = subjects.events[time];
    const Axis axis = subjects.axes[time];
    const double origin = axis.time(-kInfinity);
    const double early = events.front() - (axis.logarithmic ? 2 : events.back() - events.front());
    edges[time].push_back(origin);
    for (std::size_t k = 0; k <= kEdges; ++k) {
      // Half the edges are quantiles of the events. The others span their range, since visits may
      // leave the events at only a few times.
      edges[time].push_back(axis.time(
          k % 2 == 0
              ? events[k * (events.size() - 1) / kEdges]
              : std::lerp(early, events.back(), std::sqrt(static_cast<double>(k) / kEdges))));
    }
    for (const Window& window : windows) {
      const Bounds bounds = time == 0 ? window.x : window.y;
      edges[time].insert(edges[time].end(),
                         {std::max(origin, bounds.low), std::max(origin, bounds.high)});
    }
    std::ranges::sort(edges[time]);
    edges[time].erase(std::unique(edges[time].begin(), edges[time].end()), edges[time].end());
  }
  const std::size_t count =
      subjects.regressors.empty() ? 1 : std::min<std::size_t>(200, subjects.order.size());
  const std::size_t width = edges[1].size();
  std::vector<double> masses(edges[0].size() * width);
  double total = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t s = (2 * k + 1) * subjects.order.size() / (2 * count);
    std::vector<double> covariates;
    for (const Covariate& covariate : subjects.sample.covariates)
      covariates.push_back(covariate.values[subjects.order[s]]);
    const std::vector<double> survival =
        fits.model().survival(fits.shape(), fits.best().fit.theta, covariates, edges[0], edges[1]);
    const double weight = subjects.sample.weight(subjects.order[s]);
    for (std::size_t e = 0; e < masses.size(); ++e) masses[e] += weight * survival[e];
    total += weight;
  }
  // Differencing the joint survival in x and then in y gives the cells' masses.
  for (std::size_t e = 0; e + width < masses.size(); ++e) masses[e] -= masses[e + width];
  for (std::size_t e = 0; e < masses.size(); ++e)
    masses[e] = (masses[e] - ((e + 1) % width > 0 ? masses[e + 1] : 0)) / total;
  std::vector<double> taus;
  for (const Window& window : windows)
    taus.push_back(tau_of_table(masses, std::span(edges[0]).subspan(1),
                                std::span(edges[1]).subspan(1), window, false));
  return taus;
}

}  // namespace censtau::core::copula
