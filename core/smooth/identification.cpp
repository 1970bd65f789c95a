#include "core/smooth/identification.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/data/derived_times.hpp"
#include "core/model/thresholds.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

/// The share of pairs censored on the same side, which have no order but what the fit gives them.
double hidden_share(const Times& time) {
  const auto n = static_cast<double>(time.size());
  return std::pow(static_cast<double>(time.censoring().left) / n, 2) +
         std::pow(static_cast<double>(time.censoring().right) / n, 2);
}

std::string hidden_text(const Times& time) {
  const censtau_censoring_counts& counts = time.censoring();
  const bool visits = counts.interval > 0 || counts.exact == 0;
  const auto share = [&](std::uint64_t count) {
    return 100 * static_cast<double>(count) / static_cast<double>(time.size());
  };
  const char* early = visits ? "before the first visit" : "below its limit";
  const char* late = visits ? "after the last visit" : "after the end of follow-up";
  const auto [fewer, more] = std::minmax(counts.left, counts.right);
  const bool mostly_early = counts.left > counts.right;
  return fmt::format("{:.0f}% of '{}' is {}", share(more), time.name(),
                     mostly_early ? early : late) +
         (share(fewer) < 20
              ? ""
              : fmt::format(" and {:.0f}% {}", share(fewer), mostly_early ? late : early));
}

/// How one time lies on its fitted scale.
struct OnScale {
  OnScale(const Scale& scale, const Times& time, Bounds window) {
    const double widening = half_time_unit(time);
    const double share = 1 / static_cast<double>(time.size());
    std::vector<double> widths;
    double first = kInfinity;
    double last = -kInfinity;
    for (std::size_t i = 0; i < time.size(); ++i) {
      const double low = scale.score(time.left()[i] - widening);
      const double high = scale.score(time.right()[i] + widening);
      outside_grid += low > kGridEdge || high < -kGridEdge ? share : 0;
      if (window.is_whole() || (low < window.high && high > window.low))
        widths.push_back(std::min({high, window.high, kGridEdge}) -
                         std::max({low, window.low, -kGridEdge}));
      first = std::min(first, time.left()[i] > -kInfinity ? low : high);
      last = std::max(last, time.right()[i] < kInfinity ? high : low);
    }
    const auto middle = widths.begin() + std::ssize(widths) / 2;
    std::nth_element(widths.begin(), middle, widths.end());
    if (!widths.empty()) median_width = std::max(0.0, *middle);
    if (time.censoring().left > 0) mass_below = normal_cdf(first);
    if (time.censoring().right > 0) mass_after = normal_cdf(-last);
  }

  double median_width = 0;  // Of the intervals' parts in the window, in scores.
  double outside_grid = 0;
  /// The fitted shares before the first of the finite ends, and after the last.
  double mass_below = 0;
  double mass_after = 0;
};

void warn_if_misfit(Findings& findings, const OnScale& placed, const Times& time) {
  if (placed.outside_grid > thresholds::kMostOutsideGrid) {
    findings.warn("grid_misses_data",
                  fmt::format("{:.0f}% of '{}' lies outside the grid, and counts as censored at "
                              "its edge",
                              100 * placed.outside_grid, time.name()));
  }
  if (time.closed() || 2 * time.censoring().exact <= time.size()) return;
  std::set<std::pair<double, double>> distinct;
  for (std::size_t i = 0; i < time.size() && distinct.size() < thresholds::kFewDistinctValues; ++i)
    distinct.emplace(time.left()[i], time.right()[i]);
  if (distinct.size() >= thresholds::kFewDistinctValues || 3 * distinct.size() >= time.size())
    return;
  findings.warn("discrete_times",
                fmt::format("'{}' takes only {} values, which no smooth density describes; give "
                            "them as closed intervals if they are rounded times",
                            time.name(), distinct.size()));
}

/// Mass on the line x = y has no density, so the likelihood rises as the fit sharpens, without end.
void warn_if_coincident(Findings& findings, const Times& x, const Times& y) {
  std::set<double> shared;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x.is_exact(i) && y.is_exact(i) && x.left()[i] == y.left()[i]) shared.insert(x.left()[i]);
  }
  // Rounded times meet by chance, but then at few values.
  const auto count = static_cast<double>(shared.size());
  if (count < std::min(50.0, std::max(5.0, thresholds::kNotableCoincidence *
                                               static_cast<double>(x.size()))))
    return;
  findings.warn("events_coincide",
                fmt::format("'{}' and '{}' are often the very same time, which no smooth density "
                            "describes, so the estimate may be off by more than its interval shows",
                            x.name(), y.name()));
}

/// Where both events fall between the same visits, only the model orders the gaps.
double overlapping_share(const Times& first, const Times& second) {
  double overlapping = 0;
  for (std::size_t i = 0; i < first.size(); ++i)
    overlapping += second.right()[i] < kInfinity && second.left()[i] < first.right()[i] ? 1 : 0;
  return overlapping / static_cast<double>(first.size());
}

/// What the warning `weakly_identified` rests on.
struct Evidence {
  double hidden;
  std::string hidden_text;
  double unseen;
  double overlapping;
  /// A ridge much narrower than the intervals has a width that only the model can supply.
  double interval_to_spread;
  double penalty_range;
  double se;
  double exact_se;  // About the most that it could be, were every time known.

  /// Empty if the data holds the fit.
  [[nodiscard]] std::string weakness() const {
    if (hidden > thresholds::kMostHiddenPairs) return hidden_text;
    if (unseen > thresholds::kMostUnseenMass) {
      return fmt::format("an estimated {:.0f}% of subjects have an event outside all follow-up",
                         100 * unseen);
    }
    if (overlapping > thresholds::kMostOverlappingGaps) {
      return fmt::format("in {:.0f}% of subjects both events may lie between the same two visits",
                         100 * overlapping);
    }
    if (interval_to_spread > thresholds::kWidestIntervalToSpread) {
      return fmt::format(
          "the visits are far apart for so strong an association: a typical interval is {:.1f} "
          "times the spread of one time given the other",
          interval_to_spread);
    }
    if (penalty_range > std::max(0.05, 2 * se))
      return "the smoothing matters more than the sampling error";
    return se > thresholds::kMostErrorInflation * exact_se
               ? "quite different associations fit about as well"
               : "";
  }
};

}  // namespace

std::string judge_fit(Estimate& estimate, const SmoothEstimate& smooth, const Times& x,
                      const Times& given, const Options& options) {
  const bool serial = options[kDesign] == CENSTAU_DESIGN_SERIAL;
  const Times y = serial ? gaps(x, given) : given;
  const Window window = smooth.in_scores(Window(options));
  const OnScale on_x(smooth.x_scale(), x, window.x);
  const OnScale on_y(smooth.y_scale(), y, window.y);
  warn_if_misfit(estimate, on_x, x);
  warn_if_misfit(estimate, on_y, y);
  if (!serial) warn_if_coincident(estimate, x, y);

  const SmoothFit& fit = smooth.fit();
  const auto measure = options[kMeasure];
  const double value = Association(fit.model, measure)(fit.fit.c).value;
  const Association asked = smooth.measure(Window(options));
  const Bounds range = smooth.range(asked);
  const bool whole = Window(options).is_whole();
  const bool rho = measure == CENSTAU_MEASURE_RHO;
  const double correlation =
      rho ? 2 * std::sin(std::numbers::pi / 6 * value) : correlation_for(value);
  // Open intervals are long, but their one end still places them beside a moderate ridge. A narrow
  // first interval does not help to place a wide gap, which includes its error.
  constexpr double kLongestCounted = 1.5;
  const double width =
      std::min({on_y.median_width, serial ? kInfinity : on_x.median_width, kLongestCounted});
  const double below = std::max(on_x.mass_below, on_y.mass_below);
  const double after = std::max(on_x.mass_after, on_y.mass_after);
  const Times& most_hidden = hidden_share(x) > hidden_share(given) ? x : given;
  const Evidence evidence{
      whole ? hidden_share(most_hidden) : 0,
      hidden_text(most_hidden),
      whole ? std::max(below, after) : 0,
      serial ? overlapping_share(x, given) : 0,
      width / std::sqrt(1 - correlation * correlation),
      range.high - range.low,
      smooth.standard_error(asked(fit.fit.c)),
      (rho ? 1 : 2.0 / 3) / std::sqrt(smooth.rows().effective_units() * asked.usable(fit.fit.c))};
  if (serial) estimate.note("overlapping_intervals_share", evidence.overlapping);
  estimate.note("penalty_range_low", range.low);
  estimate.note("penalty_range_high", range.high);
  if (whole) estimate.note("mass_beyond_follow_up", evidence.unseen);
  if (whole && below > 0) estimate.note("mass_below_limits", below);
  estimate.note("interval_to_spread", evidence.interval_to_spread);
  if (const std::string weakness = evidence.weakness(); !weakness.empty()) {
    estimate.warn(
        "weakly_identified",
        fmt::format("{}, so the estimate rests on the model's shape more than on the data, and its "
                    "interval may be too narrow; equally good fits give {} from {:.3f} to {:.3f}",
                    weakness, rho ? "rho" : "tau", range.low, range.high));
  }
  if (evidence.unseen <= thresholds::kTolerableUnseenMass) return {};
  estimate.beyond_follow_up = true;
  if (after >= below) return ", extrapolated beyond follow-up";
  const bool visits = (on_x.mass_below == below ? x : y).censoring().interval > 0;
  return visits ? ", extrapolated before the first visit" : ", extrapolated below the limits";
}

bool can_undersmooth(const Times& x, const Times& y) {
  return std::max(hidden_share(x), hidden_share(y)) <= thresholds::kMostHiddenPairsForLightening;
}

}  // namespace censtau::core
