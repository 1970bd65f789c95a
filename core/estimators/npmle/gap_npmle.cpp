#include "core/estimators/npmle/gap_npmle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/data/derived_times.hpp"
#include "core/estimators/npmle/npmle.hpp"

namespace censtau::core {
namespace {

constexpr std::size_t kSpreadPoints = 200;
constexpr std::size_t kMostOptions = 50'000'000;
constexpr double kTolerancePerSubject = 1e-4;

/// A set of times, and the points of a sorted list that it allows.
struct Allowed {
  double left;
  double right;
  bool holds_left;

  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> among(const std::vector<double>& points,
                                                              double rounding = 0) const {
    const auto after = [&](double time) {
      return static_cast<std::uint32_t>(std::upper_bound(points.begin(), points.end(), time) -
                                        points.begin());
    };
    return {after(holds_left ? std::nextafter(left - rounding, -kInfinity) : left + rounding),
            after(right + rounding)};
  }
};

Allowed allowed(const Times& time, std::size_t i) {
  return {time.left()[i], time.right()[i], time.closed() || time.is_exact(i)};
}

void sort_unique(std::vector<double>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

/// Returns support points that are spread as the intervals' ends are: on the ends in discrete time,
/// and otherwise between them.
std::vector<double> spread_points(std::vector<double> ends, double unit) {
  std::erase_if(ends, [](double end) { return std::isinf(end); });
  std::sort(ends.begin(), ends.end());
  std::vector<double> points{kInfinity};
  if (ends.empty()) return points;
  const double steps = unit > 0 ? std::round((ends.back() - ends.front()) / unit) : kInfinity;
  for (double s = 0; s <= steps && steps <= kSpreadPoints; ++s)
    points.push_back(ends.front() + s * unit);
  for (std::size_t p = 0; p < kSpreadPoints && steps > kSpreadPoints; ++p) {
    const double end = ends[p * ends.size() / kSpreadPoints];
    const auto next = std::upper_bound(ends.begin(), ends.end(), end);
    if (unit > 0 || next != ends.end()) points.push_back(unit > 0 ? end : end / 2 + *next / 2);
  }
  sort_unique(points);
  return points;
}

void insert_point(std::vector<double>& points, double point) {
  const auto place = std::lower_bound(points.begin(), points.end(), point);
  if (*place != point) points.insert(place, point);
}

}  // namespace

GapNpmle::GapNpmle(const Rows& rows, const Times& first, const Times& second,
                   const Context& context)
    : weights_(row_weights(rows)), total_(std::accumulate(weights_.begin(), weights_.end(), 0.0)) {
  choose_support(rows, first, second);
  solve(context.workers);
}

void GapNpmle::choose_support(const Rows& rows, const Times& first, const Times& second) {
  constexpr std::size_t kMostRows = 200'000;
  if (rows.size() > kMostRows) {
    refuse_npmle(
        fmt::format("the NPMLE of gap times takes at most {} distinct observations, and the "
                    "data has {}",
                    kMostRows, rows.size()));
  }
  std::vector<Allowed> firsts;
  std::vector<Allowed> seconds;
  std::vector<double> first_ends;
  std::vector<double> gap_ends{0};
  for (std::size_t r = 0; r < rows.size(); ++r) {
    Allowed& u = firsts.emplace_back(allowed(first, rows.subject(r)));
    const Allowed& t = seconds.emplace_back(allowed(second, rows.subject(r)));
    u.right = std::min(u.right, t.right);
    first_ends.insert(first_ends.end(), {u.left, u.right});
    if (u.right == kInfinity) continue;
    const double middle = u.left / 2 + u.right / 2;
    for (const double end :
         {t.left - u.right, t.left - middle, t.right - middle, t.right - u.left}) {
      gap_ends.push_back(std::max(0.0, end));
    }
  }
  const double unit = 2 * std::min(half_time_unit(first), half_time_unit(second));
  if (unit > 0) {
    for (double& end : gap_ends) end = std::round(end / unit) * unit;
  }
  first_.points = spread_points(std::move(first_ends), unit);
  gap_.points = spread_points(std::move(gap_ends), unit);

  // A row that allows none of those points gets one more, so that its likelihood is above 0.
  const auto gaps_after = [&](std::size_t r, double u) {
    const Allowed& t = seconds[r];
    const double size = std::abs(u) + std::abs(std::isinf(t.right) ? t.left : t.right);
    return Allowed{t.left - u, t.right - u, t.holds_left}.among(gap_.points, 4e-16 * size);
  };
  for (const Allowed& u : firsts) {
    const auto [begin, end] = u.among(first_.points);
    if (begin == end) insert_point(first_.points, u.left / 2 + u.right / 2);
  }
  for (std::size_t r = 0; r < rows.size(); ++r) {
    if (seconds[r].right == kInfinity) continue;
    const auto [begin, end] = firsts[r].among(first_.points);
    const double u = first_.points[(begin + end - 1) / 2];
    const auto [low, high] = gaps_after(r, u);
    if (low == high)
      insert_point(gap_.points, (std::max(seconds[r].left, u) + seconds[r].right) / 2 - u);
  }

  censored_from_.resize(rows.size());
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const auto [begin, end] = firsts[r].among(first_.points);
    censored_from_[r] = begin;
    for (std::uint32_t j = begin; j < end && firsts[r].right < kInfinity; ++j) {
      const auto [low, high] = gaps_after(r, first_.points[j]);
      if (low < high) options_.push_back({j, low, high});
    }
    starts_.push_back(options_.size());
    if (options_.size() > kMostOptions) refuse_npmle("the NPMLE of gap times has too many points");
  }
}

// EM multiplies each mass by the log-likelihood's derivative in it, over the weight of the subjects
// that inform its margin. At a maximum no derivative exceeds that weight, and the largest excess is
// the optimality gap. A range of points shares one term of the gradient, which is marked at the
// range's ends and filled in by a running sum.
GapNpmle::EmProgress GapNpmle::em_step(std::vector<double>& masses) const {
  const std::size_t firsts = first_.points.size();
  const std::size_t gaps = gap_.points.size();
  const std::span<double> f = std::span(masses).first(firsts);
  const std::span<double> w = std::span(masses).subspan(firsts);
  // The sums run from the far end, so that the small tails that censored rows need are accurate.
  std::vector<double> first_survival(firsts + 1, 0.0);
  std::vector<double> gap_survival(gaps + 1, 0.0);
  for (std::size_t j = firsts; j-- > 0;) first_survival[j] = first_survival[j + 1] + f[j];
  for (std::size_t h = gaps; h-- > 0;) gap_survival[h] = gap_survival[h + 1] + w[h];

  std::vector<double> first_gradient(firsts, 0.0);
  std::vector<double> first_change(firsts, 0.0);
  std::vector<double> gap_change(gaps + 1, 0.0);
  EmProgress progress{0, 0};
  double weight_with_first_event = 0;
  for (std::size_t r = 0; r < weights_.size(); ++r) {
    const std::span<const Option> row_options = options(r);
    double likelihood = row_options.empty() ? first_survival[censored_from_[r]] : 0;
    for (const Option o : row_options)
      likelihood += f[o.first] * (gap_survival[o.begin] - gap_survival[o.end]);
    progress.log_likelihood += weights_[r] * std::log(likelihood);
    const double ratio = weights_[r] / likelihood;
    if (row_options.empty()) first_change[censored_from_[r]] += ratio;
    weight_with_first_event += row_options.empty() ? 0 : weights_[r];
    for (const Option o : row_options) {
      first_gradient[o.first] += ratio * (gap_survival[o.begin] - gap_survival[o.end]);
      gap_change[o.begin] += ratio * f[o.first];
      gap_change[o.end] -= ratio * f[o.first];
    }
  }
  double running = 0;
  for (std::size_t j = 0; j < firsts; ++j) {
    running += first_change[j];
    progress.optimality_gap =
        std::max(progress.optimality_gap, first_gradient[j] + running - total_);
    f[j] *= (first_gradient[j] + running) / total_;
  }
  running = 0;
  for (std::size_t h = 0; h < gaps && weight_with_first_event > 0; ++h) {
    running += gap_change[h];
    progress.optimality_gap = std::max(progress.optimality_gap, running - weight_with_first_event);
    w[h] *= std::max(0.0, running) / weight_with_first_event;
  }
  return progress;
}

// EM is accelerated by Varadhan and Roland's squared extrapolation (SQUAREM), on the logarithms of
// the masses. With r and v the first and second differences over two EM steps, it moves by 2 a r +
// a^2 v for a step length a. It keeps the plain EM result if that is more likely.
void GapNpmle::solve(Workers& workers) {
  constexpr int kMostCycles = 5000;
  static constexpr double kLeastMass = 1e-12;  // From 0 a mass could never come back.
  const auto firsts = static_cast<std::ptrdiff_t>(first_.points.size());
  std::vector<double> masses(first_.points.size() + gap_.points.size(), 1.0);
  const auto normalise = [firsts](std::vector<double>& both) {
    for (const std::span part : {std::span(both).first(firsts), std::span(both).subspan(firsts)}) {
      const double sum = std::accumulate(part.begin(), part.end(), 0.0);
      for (double& mass : part) mass = std::max(mass / sum, kLeastMass);
    }
  };
  double longest_step = 4;
  for (int cycle = 0;; ++cycle) {
    workers.poll();
    normalise(masses);
    std::vector<double> once = masses;
    progress_ = em_step(once);
    if (progress_.optimality_gap <= kTolerancePerSubject * total_ || cycle == kMostCycles) break;
    normalise(once);
    std::vector<double> twice = once;
    const double em_log_likelihood = em_step(twice).log_likelihood;
    normalise(twice);
    double r_squared = 0;
    double v_squared = 0;
    for (std::size_t k = 0; k < masses.size(); ++k) {
      r_squared += std::pow(once[k] - masses[k], 2);
      v_squared += std::pow(twice[k] - 2 * once[k] + masses[k], 2);
    }
    const double step_length =
        v_squared > 0 ? std::clamp(std::sqrt(r_squared / v_squared), 1.0, longest_step) : 1;
    for (std::size_t k = 0; k < masses.size(); ++k) {
      const double r = std::log(once[k] / masses[k]);
      const double v = std::log(twice[k] / once[k]) - r;
      masses[k] *=
          std::exp(std::clamp(2 * step_length * r + step_length * step_length * v, -20.0, 5.0));
    }
    normalise(masses);
    const bool better = em_step(masses).log_likelihood >= em_log_likelihood;
    if (!better) masses = std::move(twice);
    if (!better || step_length == longest_step)
      longest_step = better ? 4 * longest_step : std::max(4.0, step_length / 4);
  }
  first_.masses.assign(masses.begin(), masses.begin() + firsts);
  gap_.masses.assign(masses.begin() + firsts, masses.end());
}

void GapNpmle::report(Findings& findings) const {
  findings.note("log_likelihood", progress_.log_likelihood);
  findings.note("optimality_gap", progress_.optimality_gap);
  if (progress_.optimality_gap <= kTolerancePerSubject * total_) return;
  findings.warn("not_converged",
                {"the log-likelihood of the first time and the gap may still rise by about {:.2g}",
                 progress_.optimality_gap});
}

}  // namespace censtau::core
