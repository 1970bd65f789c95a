#include "core/estimators/truncation/window_pairs.hpp"

#include <numeric>

#include "core/data/follow_up.hpp"
#include "core/data/ranks.hpp"
#include "core/estimators/pairs/independence.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/truncation/reweighting.hpp"
#include "core/estimators/truncation/window_sweeps.hpp"
#include "core/inference/intervals.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

/// Up to this many subjects, visiting the pairs is quicker than sweeping.
constexpr std::size_t kMostComparedDirectly = 400;

struct Windowed {
  double x;
  double lower;
  double upper;
  double left;  // The left end of y, raised to `lower` if it was below.
  double right;
  shared::Rank y;
  double weight;
  std::uint32_t subject;
};

double sign_of_step(double from, double to) { return from < to ? 1 : to < from ? -1 : 0; }

/// The chance that the later subject had entered by the earlier one's event, which is taken to be
/// uniform on its interval. It is 0 if the later event is past the earlier one's window.
double comparable_share(const Windowed& earlier, const Windowed& later) {
  if (later.left > earlier.upper) return 0;
  if (later.lower <= earlier.left) return 1;
  return later.lower < earlier.right
             ? (earlier.right - later.lower) / (earlier.right - earlier.left)
             : 0;
}

std::vector<Windowed> windowed(const Windows& windows, std::span<const double> weights) {
  const Sample& sample = windows.sample;
  const Times& y = sample.times[1];
  const Buffer<shared::Rank> ranks = rank_times(y);
  std::vector<Windowed> subjects;
  for (std::uint32_t i = 0; i < sample.size; ++i) {
    const double x = sample.times[0].left()[i];
    const double lower = windows.lower(i);
    const double weight = weights.empty() ? 1 : weights[i];
    if (weight == 0) continue;
    subjects.push_back({x, lower, windows.upper(i), std::max(lower, y.stated_left(i)),
                        y.stated_right(i), ranks[i], weight, i});
  }
  std::ranges::stable_sort(subjects, {}, &Windowed::left);
  return subjects;
}

WindowSums sums_of(const Windowed& subject, std::span<const Windowed> others) {
  WindowSums sums;
  for (const Windowed& other : others) {
    const int order = shared::order(subject.y, other.y);
    if (order == 0 && (&other == &subject || !shared::tied(subject.y, other.y))) continue;
    const double share =
        order >= 0 ? comparable_share(subject, other) : comparable_share(other, subject);
    if (share == 0) continue;
    const double score_x = order * sign_of_step(subject.x, other.x);
    const double score_upper = order * sign_of_step(subject.upper, other.upper);
    const double weight = share * subject.weight * other.weight;
    sums.weight += weight;
    sums.scores[0] += weight * score_x;
    sums.scores[1] += weight * score_upper;
    sums.products[0] += weight * weight * score_x * score_x;
    sums.products[1] += weight * weight * score_x * score_upper;
    sums.products[2] += weight * weight * score_upper * score_upper;
    sums.counts[static_cast<std::size_t>(score_x + 1)] += share >= 0.5 ? 1 : 0;
    sums.partly_comparable += share < 1 ? weight : 0;
  }
  return sums;
}

std::vector<WindowSums> visit_windows(const Windows& windows, std::span<const double> weights,
                                      const Context& context) {
  const std::vector<Windowed> subjects = windowed(windows, weights);
  const bool exact = windows.sample.times[1].all_exact();
  std::vector<WindowSums> by_subject(windows.sample.size);
  const Tick tick = context.ticks(subjects.size());
  context.workers.for_each(subjects.size(), [&](std::size_t i) {
    // Subjects are sorted by left end, so those whose times can lie in this one's window are a
    // range.
    const auto first =
        exact ? std::ranges::lower_bound(subjects, subjects[i].lower, {}, &Windowed::left)
              : subjects.begin();
    by_subject[subjects[i].subject] = sums_of(
        subjects[i],
        {first, std::ranges::upper_bound(subjects, subjects[i].upper, {}, &Windowed::left)});
    if (context.share > 0) tick(1);
  });
  return by_subject;
}

struct WindowPairs {
  WindowPairs(const Windows& windows, std::span<const double> weights, bool estimate_only,
              const Context& context) {
    const Sample& sample = windows.sample;
    std::vector<WindowSums> by_subject =
        right_censored(sample.times[1]) && sample.size > kMostComparedDirectly
            ? sweep_windows(windows, weights, estimate_only, context)
            : visit_windows(windows, weights, context);
    for (const WindowSums& sums : by_subject) whole.add(sums, 0.5);
    if (sample.clusters.empty()) {
      by_unit = std::move(by_subject);
      return;
    }
    by_unit.resize(sample.units());
    for (std::size_t i = 0; i < sample.size; ++i) by_unit[sample.clusters[i]].add(by_subject[i], 1);
  }

  [[nodiscard]] double tau(std::size_t which = 0) const {
    return whole.weight > 0 ? std::clamp(whole.scores[which] / whole.weight, -1.0, 1.0)
                            : kUndefined;
  }

  WindowSums whole;
  std::vector<WindowSums> by_unit;
};

/// The chi-squared test U' V^-1 U of both scores, on 2 degrees of freedom, or on 1 if the two ends
/// have the same order. V is the sum of the outer products of the units' scores, less a multiple of
/// the pairs' outer products, each of which that sum holds twice.
void test_both_ends(Estimate& estimate, const WindowPairs& pairs, bool clustered) {
  const auto units = static_cast<double>(pairs.by_unit.size());
  if (units < 3)
    return estimate.warn("test_undefined", "this test needs at least 3 subjects or clusters");
  const double score_x = pairs.whole.scores[0];
  const double score_upper = pairs.whole.scores[1];
  std::array<double, 3> unit_products{};
  for (const WindowSums& unit_sums : pairs.by_unit) {
    unit_products[0] += unit_sums.scores[0] * unit_sums.scores[0];
    unit_products[1] += unit_sums.scores[0] * unit_sums.scores[1];
    unit_products[2] += unit_sums.scores[1] * unit_sums.scores[1];
  }
  const auto statistic_less = [&](double removals, double& degrees) {
    std::array<double, 3> v{};
    for (std::size_t k = 0; k < 3; ++k)
      v[k] = (unit_products[k] - removals * pairs.whole.products[k]) * (units - 1) / (units - 2);
    const double determinant = v[0] * v[2] - v[1] * v[1];
    degrees = std::abs(determinant) > 1e-9 * std::abs(v[0] * v[2]) ? 2 : 1;
    if (v[0] <= 0 || (degrees == 2 && determinant < 0)) return kUndefined;
    return degrees == 1 ? score_x * score_x / v[0]
                        : (v[2] * score_x * score_x - 2 * v[1] * score_x * score_upper +
                           v[0] * score_upper * score_upper) /
                              determinant;
  };
  // Martin and Betensky remove each pair's product twice, which leaves too little variance in a
  // small sample, or none. Removing it once is unbiased. If V is not positive, fewer are removed.
  const bool small = units < thresholds::kLeastForFirstOrderVariance;
  double degrees = 0;
  double statistic = kUndefined;
  for (int times_removed = clustered ? 0
                           : small   ? 1
                                     : 2;
       times_removed >= 0 && std::isnan(statistic); --times_removed)
    statistic = statistic_less(times_removed, degrees);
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
  return WindowPairs({sample, context.options[kXIsCovariate]}, weights, true,
                     context.without_progress(context.options))
      .tau();
}

void estimate_in_windows(Estimate& estimate, const Sample& sample, const Context& context) {
  const Windows windows{sample, context.options[kXIsCovariate]};
  // A bootstrap's replicates take all of the progress.
  const WindowPairs pairs(windows, sample.weights, false,
                          estimate.se_method == CENSTAU_SE_BOOTSTRAP
                              ? context.without_progress(context.options)
                              : context);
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
  if (whole.partly_comparable > thresholds::kMostPairsComparableInPart * whole.weight) {
    estimate.warn("wide_intervals",
                  {"in {:.0f}% of the pairs one subject entered during the other's interval",
                   100 * whole.partly_comparable / whole.weight},
                  "tau and its test rest on where in it the event is taken to be");
  }
  std::vector<std::array<double, 2>> by_unit;
  for (const WindowSums& unit_sums : pairs.by_unit)
    by_unit.push_back({unit_sums.scores[0], unit_sums.weight});
  if (windows.tests_both_ends()) {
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
    return apply_jackknife(estimate, left_out);
  }
  if (estimate.se_method == CENSTAU_SE_JACKKNIFE) estimate.se_method = CENSTAU_SE_INFLUENCE;
  add_errors_of_mean_score(estimate, sample, by_unit, context, tau_in_windows);
}

}  // namespace censtau::core
