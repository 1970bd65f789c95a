// The solver is support reduction: add the candidates that the gradient favours, take a Newton step
// on the masses within their bounds, and drop those that reach 0. With W = sum(w), it maximises
// l(p) - W sum(p) over p >= 0. The gradient g = A' (w / A p) of l always has g'p = W, so that
// maximum has sum(p) = 1 with no constraint.
#include "core/estimators/npmle/npmle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/estimators/npmle/bounded_newton.hpp"

namespace censtau::core {
namespace {

constexpr std::size_t kMostRectangles = 50'000;
constexpr std::size_t kMostIntersections = 40'000'000;
constexpr int kMostRounds = 400;

const Rows& within_limits(const Rows& rows) {
  const bool univariate = std::all_of(rows.y.begin(), rows.y.end(), [&](shared::Rank y) {
    return y.low == rows.y[0].low && y.high == rows.y[0].high;
  });
  if (!univariate && rows.size() > kMostRectangles) {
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

}  // namespace

Npmle::Npmle(const Rows& rows, const Context& context) : grid_(within_limits(rows).x, rows.y) {
  const std::vector<Cell> candidates =
      maximal_intersections(grid_, kMostIntersections, context.workers);
  candidate_count_ = candidates.size();
  const std::vector<double> weights = row_weights(rows);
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

    std::vector<double> ratios(weights.size());
    for (std::size_t i = 0; i < ratios.size(); ++i) ratios[i] = weights[i] / likelihoods[i];
    sum_over_observations(grid_, ratios, candidates, gradient);
    // By concavity, l(q) - l(p) <= g'(q - p) <= max(g) - W for every distribution q.
    optimality_gap_ = std::max(0.0, *std::max_element(gradient.begin(), gradient.end()) - total);
    converged_ = optimality_gap_ <= tolerance;
    if (converged_ || round + 1 == kMostRounds) break;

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
  std::size_t kept = 0;
  for (std::size_t s = 0; s < support_.size(); ++s) {
    if (masses_[s] == 0) continue;
    support_[kept] = support_[s];
    masses_[kept++] = masses_[s];
  }
  support_.resize(kept);
  masses_.resize(kept);
}

std::vector<Npmle::Bounds> Npmle::bounds(const Rows& rows) const {
  constexpr std::uint32_t kNone = UINT32_MAX;
  std::vector<Bounds> rectangles(support_.size(), {kNone, kNone, kNone, kNone});
  const Incidence holders = incidence();
  for (std::uint32_t r = 0; r < rows.size(); ++r) {
    for (const Incidence::Run run : holders.runs(r)) {
      for (Bounds& b : std::span(rectangles).subspan(run.begin, run.end - run.begin)) {
        if (b.x_left == kNone) b = {r, r, r, r};
        if (rows.x[r].low > rows.x[b.x_left].low) b.x_left = r;
        if (rows.x[r].high < rows.x[b.x_right].high) b.x_right = r;
        if (rows.y[r].low > rows.y[b.y_left].low) b.y_left = r;
        if (rows.y[r].high < rows.y[b.y_right].high) b.y_right = r;
      }
    }
  }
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
