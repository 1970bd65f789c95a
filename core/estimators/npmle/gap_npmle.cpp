#include "core/estimators/npmle/gap_npmle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/data/derived_times.hpp"
#include "core/estimators/npmle/cells.hpp"
#include "core/estimators/npmle/gap_solver.hpp"

namespace censtau::core {
namespace {

constexpr std::size_t kSpreadPoints = 200;
constexpr std::size_t kMostOptions = 50'000'000;
constexpr std::size_t kRowsAPoll = 64;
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

GapNpmle::GapNpmle(const Rows& rows, const Times& first, const Times& second, Workers& workers,
                   double share) {
  choose_support(rows, first, second, workers);
  const GapLikelihood::Value best = maximise(likelihood_, tolerance(), workers, share);
  const auto first_gap = best.masses.begin() + std::ssize(first_.points);
  first_.masses.assign(best.masses.begin(), first_gap);
  gap_.masses.assign(first_gap, best.masses.end());
  log_likelihood_ = best.log_likelihood;
  optimality_gap_ = best.optimality_gap;
}

double GapNpmle::tolerance() const { return kTolerancePerSubject * likelihood_.total_weight(); }

void GapNpmle::choose_support(const Rows& rows, const Times& first, const Times& second,
                              Workers& workers) {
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
    if (r % kRowsAPoll == 0) workers.poll();
    const auto [begin, end] = firsts[r].among(first_.points);
    const double u = first_.points[(begin + end - 1) / 2];
    const auto [low, high] = gaps_after(r, u);
    if (low == high)
      insert_point(gap_.points, (std::max(seconds[r].left, u) + seconds[r].right) / 2 - u);
  }

  likelihood_ = {first_.points.size(), gap_.points.size()};
  const std::vector<double> weights = row_weights(rows);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    if (r % kRowsAPoll == 0) workers.poll();
    const auto [begin, end] = firsts[r].among(first_.points);
    for (std::uint32_t j = begin; j < end && firsts[r].right < kInfinity; ++j) {
      const auto [low, high] = gaps_after(r, first_.points[j]);
      if (low < high) likelihood_.add_option({j, low, high});
    }
    likelihood_.end_row(weights[r], begin);
    if (likelihood_.option_count() > kMostOptions)
      refuse_npmle("the NPMLE of gap times has too many points");
  }
}

void GapNpmle::report(Findings& findings) const {
  findings.note("log_likelihood", log_likelihood_);
  findings.note("optimality_gap", optimality_gap_);
  if (optimality_gap_ <= tolerance()) return;
  findings.warn("not_converged",
                {"the log-likelihood of the first time and the gap may still rise by about {:.2g}",
                 optimality_gap_});
}

}  // namespace censtau::core
