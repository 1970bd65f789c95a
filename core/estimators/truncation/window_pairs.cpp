#include "core/estimators/truncation/window_pairs.hpp"

#include <numeric>

#include "core/data/ranks.hpp"
#include "core/estimators/pairs/independence.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/truncation/reweighting.hpp"
#include "core/inference/intervals.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

struct Windowed {
  double x;
  double lower;
  double upper;
  double left;  // Of y, and not below `lower`.
  double right;
  shared::Rank y;
  double weight;
  std::uint32_t unit;
};

/// Sums over comparable pairs. The second score is against the upper ends.
struct WindowSums {
  WindowSums& add(const WindowSums& other, double times) {
    for (std::size_t k = 0; k < 2; ++k) scores[k] += times * other.scores[k];
    for (std::size_t k = 0; k < 3; ++k) products[k] += times * other.products[k];
    for (std::size_t k = 0; k < 3; ++k) counts[k] += times * other.counts[k];
    weight += times * other.weight;
    in_part += times * other.in_part;
    return *this;
  }

  double weight = 0;
  std::array<double, 2> scores{};
  std::array<double, 3>
      products{};                  // The first with itself, with the second, and that with itself.
  std::array<double, 3> counts{};  // Discordant, tied and concordant.
  double in_part = 0;              // The weight of the pairs that may not be comparable.
};

double sign_of_step(double from, double to) { return from < to ? 1 : to < from ? -1 : 0; }

/// The chance that the later subject had entered by the earlier one's event, which is taken to be
/// anywhere in its interval alike; and 0 if the later event is past the earlier one's window.
double comparable_share(const Windowed& earlier, const Windowed& later) {
  if (later.left > earlier.upper) return 0;
  if (later.lower <= earlier.left) return 1;
  return later.lower < earlier.right
             ? (earlier.right - later.lower) / (earlier.right - earlier.left)
             : 0;
}

std::vector<Windowed> windowed(const Sample& sample, std::span<const double> weights,
                               bool x_is_covariate) {
  const Times& y = sample.times[1];
  const Buffer<shared::Rank> ranks = rank_times(y);
  std::vector<Windowed> subjects;
  for (std::uint32_t i = 0; i < sample.size; ++i) {
    const double x = sample.times[0].left()[i];
    const double lower = !x_is_covariate ? x : sample.lower.empty() ? -kInfinity : sample.lower[i];
    const double weight = weights.empty() ? 1 : weights[i];
    if (weight == 0) continue;
    subjects.push_back({x, lower, sample.upper.empty() ? kInfinity : sample.upper[i],
                        std::max(lower, y.stated_left(i)), y.stated_right(i), ranks[i], weight,
                        sample.clusters.empty() ? i : sample.clusters[i]});
  }
  std::ranges::stable_sort(subjects, {}, &Windowed::left);
  return subjects;
}

WindowSums sums_of(const Windowed& own, std::span<const Windowed> others) {
  WindowSums sums;
  for (const Windowed& other : others) {
    const int order = shared::order(own.y, other.y);
    if (order == 0 && (&other == &own || !shared::tied(own.y, other.y))) continue;
    const double share = order >= 0 ? comparable_share(own, other) : comparable_share(other, own);
    if (share == 0) continue;
    const double first = order * sign_of_step(own.x, other.x);
    const double second = order * sign_of_step(own.upper, other.upper);
    const double weight = share * own.weight * other.weight;
    sums.weight += weight;
    sums.scores[0] += weight * first;
    sums.scores[1] += weight * second;
    sums.products[0] += weight * weight * first * first;
    sums.products[1] += weight * weight * first * second;
    sums.products[2] += weight * weight * second * second;
    sums.counts[static_cast<std::size_t>(first + 1)] += share >= 0.5 ? 1 : 0;
    sums.in_part += share < 1 ? weight : 0;
  }
  return sums;
}

struct WindowPairs {
  WindowPairs(const Sample& sample, std::span<const double> weights, const Context& context)
      : by_unit(sample.units()) {
    const std::vector<Windowed> subjects =
        windowed(sample, weights, context.options[kXIsCovariate]);
    const bool exact = sample.times[1].all_exact();
    std::vector<WindowSums> own(subjects.size());
    context.workers.for_each(subjects.size(), [&](std::size_t i) {
      const auto first =
          exact ? std::ranges::lower_bound(subjects, subjects[i].lower, {}, &Windowed::left)
                : subjects.begin();
      own[i] = sums_of(subjects[i], {first, std::ranges::upper_bound(subjects, subjects[i].upper,
                                                                     {}, &Windowed::left)});
    });
    for (std::size_t i = 0; i < own.size(); ++i) {
      by_unit[subjects[i].unit].add(own[i], 1);
      whole.add(own[i], 0.5);
    }
  }

  [[nodiscard]] double tau(std::size_t which = 0) const {
    return whole.weight > 0 ? std::clamp(whole.scores[which] / whole.weight, -1.0, 1.0)
                            : kUndefined;
  }

  WindowSums whole;
  std::vector<WindowSums> by_unit;
};

/// Both ends at once, on 2 degrees of freedom, or on 1 if they have the same order.
void test_both_ends(Estimate& estimate, const WindowPairs& pairs, bool clustered) {
  const auto units = static_cast<double>(pairs.by_unit.size());
  if (units < 3)
    return estimate.warn("test_undefined", "this test needs at least 3 subjects or clusters");
  const double first = pairs.whole.scores[0];
  const double second = pairs.whole.scores[1];
  std::array<double, 3> members{};
  for (const WindowSums& own : pairs.by_unit) {
    members[0] += own.scores[0] * own.scores[0];
    members[1] += own.scores[0] * own.scores[1];
    members[2] += own.scores[1] * own.scores[1];
  }
  const auto statistic_less = [&](double own_squares, double& degrees) {
    std::array<double, 3> v{};
    for (std::size_t k = 0; k < 3; ++k)
      v[k] = (members[k] - own_squares * pairs.whole.products[k]) * (units - 1) / (units - 2);
    const double determinant = v[0] * v[2] - v[1] * v[1];
    degrees = std::abs(determinant) > 1e-9 * std::abs(v[0] * v[2]) ? 2 : 1;
    if (v[0] <= 0 || (degrees == 2 && determinant < 0)) return kUndefined;
    return degrees == 1
               ? first * first / v[0]
               : (v[2] * first * first - 2 * v[1] * first * second + v[0] * second * second) /
                     determinant;
  };
  // Martin and Betensky take out each pair's own square twice, which leaves too little variance in
  // a small sample, or none. Once is unbiased.
  const bool small = units < thresholds::kLeastForFirstOrderVariance;
  double degrees = 0;
  double statistic = kUndefined;
  for (int out = clustered ? 0 : small ? 1 : 2; out >= 0 && std::isnan(statistic); --out)
    statistic = statistic_less(out, degrees);
  if (std::isnan(statistic))
    return estimate.warn("test_undefined", "no comparable pair is ordered");
  estimate.p_value = chi_squared_p(statistic, degrees);
  estimate.note("statistic", statistic);
  estimate.note("degrees_of_freedom", degrees);
  estimate.note("test", "the scores of both ends");
}

}  // namespace

double tau_in_windows(const Sample& sample, std::span<const double> weights,
                      const Context& context) {
  return WindowPairs(sample, weights, context).tau();
}

void estimate_in_windows(Estimate& estimate, const Sample& sample, const Context& context) {
  const WindowPairs pairs(sample, sample.weights, context);
  const WindowSums& whole = pairs.whole;
  const auto count = [&](std::size_t kind) {
    return static_cast<std::uint64_t>(whole.counts[kind]);
  };
  estimate.pairs = {
      count(2), count(0), count(1),
      std::uint64_t{sample.size} * (sample.size - 1) / 2 - count(0) - count(1) - count(2)};
  if (!check_comparable(estimate, sample.times[0], sample.times[1])) return;
  estimate.value = pairs.tau();
  if (!sample.upper.empty())
    estimate.estimand = "Kendall's tau among pairs whose times both lie in both windows";
  if (whole.in_part > thresholds::kMostPairsComparableInPart * whole.weight) {
    estimate.warn("wide_intervals",
                  {"in {:.0f}% of the pairs one subject entered during the other's interval",
                   100 * whole.in_part / whole.weight},
                  "tau and its test rest on where in it the event is taken to be");
  }
  std::vector<std::array<double, 2>> by_unit;
  for (const WindowSums& own : pairs.by_unit) by_unit.push_back({own.scores[0], own.weight});
  if (!sample.upper.empty() && !context.options[kXIsCovariate]) {
    estimate.note("tau_upper", pairs.tau(1));
    test_both_ends(estimate, pairs, !sample.clusters.empty());
  } else {
    test_mean_score(estimate, by_unit, whole.products[0]);
  }
  if (estimate.se_method == CENSTAU_SE_JACKKNIFE && sample.clusters.empty()) {
    std::vector<double> left_out;
    for (const auto& [score, weight] : by_unit) {
      left_out.push_back(whole.weight - weight > 1e-13 * whole.weight
                             ? (whole.scores[0] - score) / (whole.weight - weight)
                             : kUndefined);
    }
    apply_jackknife(estimate, left_out);
    return context.workers.advance(context.share);
  }
  if (estimate.se_method == CENSTAU_SE_JACKKNIFE) estimate.se_method = CENSTAU_SE_INFLUENCE;
  add_errors_of_mean_score(estimate, sample, by_unit, context, tau_in_windows);
}

}  // namespace censtau::core
