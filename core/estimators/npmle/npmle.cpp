// Where product_limit.hpp has no closed form, the solver is support reduction: add the candidates
// that the gradient favours, take a Newton step on the masses within their bounds, and drop those
// that reach 0. With W = sum(w), it maximises l(p) - W sum(p) over p >= 0. The gradient g = A' (w /
// A p) of l always has g'p = W, so that maximum has sum(p) = 1 with no constraint.
#include "core/estimators/npmle/npmle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/data/key_sort.hpp"
#include "core/estimators/npmle/bounded_newton.hpp"
#include "core/estimators/npmle/product_limit.hpp"

namespace censtau::core {
namespace {

constexpr std::size_t kMostRectangles = 50'000;
constexpr std::size_t kMostIntersections = 40'000'000;
constexpr int kMostRounds = 400;

const Rows& within_limits(const Rows& rows) {
  if (!is_constant(rows.y) && rows.size() > kMostRectangles) {
    refuse_npmle(
        fmt::format("the bivariate NPMLE takes at most {} distinct observations, and the "
                    "data has {}",
                    kMostRectangles, rows.size()));
  }
  return rows;
}

/// Neighbours have nearly the same gradient, so only the best of each patch of the grid is taken.
std::vector<std::uint32_t> most_promising(const CellGrid& grid, std::span<const Cell> candidates,
                                          std::span<const double> gradient, double threshold,
                                          std::size_t patches) {
  const auto side = static_cast<std::size_t>(std::sqrt(patches)) + 1;
  const std::size_t patch_rows = std::min<std::size_t>(grid.rows, side);
  const std::size_t patch_columns = std::min<std::size_t>(grid.columns, patches / patch_rows + 1);
  std::vector<std::uint32_t> best(patch_columns * patch_rows, UINT32_MAX);
  for (std::uint32_t c = 0; c < candidates.size(); ++c) {
    if (gradient[c] <= threshold) continue;
    std::uint32_t& best_in_patch =
        best[candidates[c].x * patch_columns / grid.columns * patch_rows +
             candidates[c].y * patch_rows / grid.rows];
    if (best_in_patch == UINT32_MAX || gradient[c] > gradient[best_in_patch]) best_in_patch = c;
  }
  std::erase(best, UINT32_MAX);
  return best;
}

/// For x alone, a cell lies between the last left end in its column and the first right end.
std::vector<Npmle::Bounds> interval_bounds(const CellGrid& grid, const Rows& rows,
                                           std::span<const Cell> cells) {
  std::vector<Npmle::Bounds> intervals;
  intervals.reserve(cells.size());
  for (const Cell cell : cells) {
    const std::uint32_t left =
        std::ranges::max(grid.entering[cell.x], {}, [&](std::uint32_t r) { return rows.x[r].low; });
    const std::uint32_t right =
        std::ranges::min(grid.leaving[cell.x], {}, [&](std::uint32_t r) { return rows.x[r].high; });
    intervals.push_back({left, right, left, right});
  }
  return intervals;
}

/// For each cell, returns the first of the rows that hold it whose `looseness` is least. The rows
/// are taken in that order, and each claims those of its cells that are still unclaimed. Links lead
/// past the claimed cells, and are halved as they are followed, so that no run is walked twice.
template <class Looseness>
std::vector<std::uint32_t> tightest_holders(const Incidence& holders, std::size_t rows,
                                            Looseness looseness) {
  const SortedItems sorted =
      sort_by_key(rows, [&](std::uint32_t r) { return std::uint64_t{looseness(r)}; });
  std::vector<std::uint32_t> tightest(holders.cells());
  std::vector<std::uint32_t> link(holders.cells() + 1);
  std::iota(link.begin(), link.end(), 0);
  const auto unclaimed_from = [&](std::uint32_t cell) {
    while (link[cell] != cell) cell = link[cell] = link[link[cell]];
    return cell;
  };
  for (std::size_t p = 0; p < rows; ++p) {
    for (const Incidence::Run run : holders.runs(sorted.item(p))) {
      for (std::uint32_t c = unclaimed_from(run.begin); c < run.end; c = unclaimed_from(c + 1)) {
        tightest[c] = sorted.item(p);
        link[c] = c + 1;
      }
    }
  }
  return tightest;
}

}  // namespace

Npmle::Npmle(const Rows& rows, const Context& context, double share)
    : grid_(within_limits(rows).x, rows.y) {
  const std::vector<double> weights = row_weights(rows);
  SolverProgress progress(context.workers, share, 20);
  if (std::optional<ProductLimit> fit = fit_product_limit(grid_, weights)) {
    candidate_count_ = grid_.columns;
    support_.resize(grid_.columns);
    for (std::uint32_t column = 0; column < grid_.columns; ++column) support_[column] = {column, 0};
    masses_ = std::move(fit->masses);
    log_likelihood_ = fit->log_likelihood;
    converged_ = true;
  } else {
    reduce_support(weights, context, progress);
  }
  std::size_t kept = 0;
  for (std::size_t s = 0; s < support_.size(); ++s) {
    if (masses_[s] == 0) continue;
    support_[kept] = support_[s];
    masses_[kept++] = masses_[s];
  }
  support_.resize(kept);
  masses_.resize(kept);
  progress.finish();
}

void Npmle::reduce_support(std::span<const double> weights, const Context& context,
                           SolverProgress& progress) {
  const std::vector<Cell> candidates =
      maximal_intersections(grid_, kMostIntersections, context.workers);
  candidate_count_ = candidates.size();
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  // This bounds the log-likelihood's shortfall: 1e-7 for each thousand subjects, and no less than
  // 1e-7.
  const double tolerance = 1e-7 * std::max(1.0, total / 1000);

  std::vector<std::uint32_t> active = cover(grid_, candidates);
  masses_.assign(active.size(), 1 / static_cast<double>(active.size()));
  Buffer<double> gradient(candidates.size());
  std::vector<double> likelihoods;
  for (int round = 0; round < kMostRounds; ++round) {
    context.workers.poll();
    support_.clear();
    for (const std::uint32_t c : active) support_.push_back(candidates[c]);
    likelihoods = improve_masses(Incidence(grid_, support_), weights, round == 0, masses_, context);

    context.workers.poll();
    std::vector<double> ratios(weights.size());
    for (std::size_t i = 0; i < ratios.size(); ++i) ratios[i] = weights[i] / likelihoods[i];
    sum_over_observations(grid_, ratios, candidates, gradient);
    // By concavity, l(q) - l(p) <= g'(q - p) <= max(g) - W for every distribution q.
    optimality_gap_ = std::max(0.0, *std::max_element(gradient.begin(), gradient.end()) - total);
    converged_ = optimality_gap_ <= tolerance;
    if (converged_ || round + 1 == kMostRounds) break;
    progress.end_round(optimality_gap_, tolerance);

    std::vector<std::pair<std::uint32_t, double>> next;
    for (std::size_t s = 0; s < active.size(); ++s) {
      if (masses_[s] > 0) next.emplace_back(active[s], masses_[s]);
      if (masses_[s] > 0) gradient[active[s]] = 0;
    }
    const std::size_t patches = next.size() + 40;
    for (const std::uint32_t c :
         most_promising(grid_, candidates, gradient, total + tolerance / 2, patches)) {
      next.emplace_back(c, 0);
    }
    std::sort(next.begin(), next.end());
    active.clear();
    masses_.clear();
    for (const auto& [candidate, mass] : next) {
      active.push_back(candidate);
      masses_.push_back(mass);
    }
  }
  for (std::size_t i = 0; i < weights.size(); ++i)
    log_likelihood_ += weights[i] * std::log(likelihoods[i]);
}

std::vector<Npmle::Bounds> Npmle::bounds(const Rows& rows) const {
  if (is_constant(rows.y)) return interval_bounds(grid_, rows, support_);
  const Incidence holders = incidence();
  const auto sides = [&](const std::vector<shared::Rank>& ranks) {
    return std::pair(
        tightest_holders(holders, rows.size(), [&](std::uint32_t r) { return ~ranks[r].low; }),
        tightest_holders(holders, rows.size(), [&](std::uint32_t r) { return ranks[r].high; }));
  };
  const auto [x_left, x_right] = sides(rows.x);
  const auto [y_left, y_right] = sides(rows.y);
  std::vector<Bounds> rectangles(support_.size());
  for (std::size_t s = 0; s < rectangles.size(); ++s)
    rectangles[s] = {x_left[s], x_right[s], y_left[s], y_right[s]};
  return rectangles;
}

void Npmle::report(Findings& findings) const {
  findings.note("maximal_intersections", static_cast<double>(candidate_count_));
  findings.note("support_size", static_cast<double>(masses_.size()));
  findings.note("log_likelihood", log_likelihood_);
  findings.note("optimality_gap", optimality_gap_);
  if (converged_) return;
  findings.warn(
      "not_converged",
      {"the NPMLE's log-likelihood may be up to {:.2g} below the maximum", optimality_gap_});
}

}  // namespace censtau::core
