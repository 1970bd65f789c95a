#include "core/smooth/search.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "core/data/times.hpp"
#include "core/smooth/measures.hpp"

namespace censtau::core {
namespace {

constexpr std::array<std::size_t, 5> kGridSizes{20, 28, 40, 56, 80};
constexpr std::size_t kFirstBasis = 8;
constexpr std::size_t kLargestBasis = 20;
constexpr double kSearchTolerance = 1e-5;
constexpr double kFinalTolerance = 1e-10;

// Penalties are searched in half powers of ten, as they would be on a 20 x 20 grid.
using Level = std::array<int, 2>;
constexpr int kStiffest = 8;
constexpr int kLoosest = -6;

double correlation_for(double tau) { return std::sin(std::numbers::pi / 2 * tau); }

/// How much of the spread across a Gaussian ridge with this tau the grid's own Gaussians take up.
double crowding(double tau, Sizes sizes) {
  const double variance = std::pow(Grid::sd_for(sizes[0]), 2) + std::pow(Grid::sd_for(sizes[1]), 2);
  return variance / 2 / (1 - std::abs(correlation_for(tau)));
}

/// The search over penalties on one grid. The basis grows as the penalties fall.
class PenaltySearch {
 public:
  PenaltySearch(const SmoothProblem& problem, Sizes sizes, double tau_guess)
      : problem_(problem),
        fixed_{problem.options.smooth_x.penalty, problem.options.smooth_y.penalty},
        observations_(std::make_shared<const Observations>(problem.observe(sizes))),
        likelihood_(*observations_, problem.weights, problem.kernels, problem.workers) {
    const auto given = static_cast<std::size_t>(problem.options.smooth_basis);
    const std::size_t basis = given > 0 ? given : kFirstBasis;
    Tried start{make_model({basis, basis}), {}};
    start.fit.theta = start.model.normal(correlation_for(tau_guess));
    best_ = {kStiffest, kStiffest};
    attempt(best_, start);
  }

  [[nodiscard]] double tau() const { return tau_of(tried_.at(best_)); }

  void search() {
    if (fixed_[0] > 0 && fixed_[1] > 0) return;
    // The walk stops at the first clear minimum. Far below it AIC levels off among wild fits, which
    // are slow to converge and win only by chance.
    constexpr double kPastMinimum = 3;
    for (Level from = best_; from[0] > kLoosest;) {
      const Level next{from[0] - 2, from[1] - 2};
      attempt(next, tried_.at(from));
      const Fit& fit = tried_.at(next).fit;
      if (!fit.converged ||
          fit.effective_parameters > tried_.at(best_).fit.effective_parameters + kPastMinimum) {
        break;
      }
      from = next;
    }
    for (const int step : {2, 1}) {
      while (improve(0, step) || improve(1, step)) {
      }
    }
  }

  SmoothFit finish() {
    Tried& chosen = tried_.at(best_);
    SmoothFit result{observations_, chosen.model, chosen.fit, {}};
    if (chosen.fit.converged) {
      Fit polished =
          maximise(chosen.model, likelihood_, chosen.fit.penalties, chosen.fit, kFinalTolerance);
      if (polished.converged) result.fit = std::move(polished);
    }
    for (const auto& [level, tried] : tried_) {
      if (tried.fit.converged) {
        result.candidates.push_back(
            {tried.fit.aic(), association(tried.model, tried.fit.c,
                                          static_cast<censtau_measure>(problem_.options.measure))
                                  .value});
      } else if (std::abs(level[0] - best_[0]) <= 2 && std::abs(level[1] - best_[1]) <= 2) {
        result.search_cut_short = true;
      }
    }
    return result;
  }

 private:
  struct Tried {
    Model model;
    Fit fit;
  };

  static double tau_of(const Tried& tried) {
    return association(tried.model, tried.fit.c, CENSTAU_MEASURE_TAU).value;
  }

  [[nodiscard]] Model make_model(Sizes basis) const {
    return {*observations_->x_grid, *observations_->y_grid, basis, problem_.kernels};
  }

  // A sum of squared third differences is the integral of the squared third derivative times
  // own^5 / other, in the two spacings.
  [[nodiscard]] Penalties penalties(Level level) const {
    const double unit = Grid::sd_for(kGridSizes[0]);
    const std::array spacing{observations_->x_grid->sd() / unit,
                             observations_->y_grid->sd() / unit};
    Penalties result = fixed_;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (fixed_[axis] > 0) continue;
      result[axis] =
          std::pow(10.0, level[axis] / 2.0) * spacing[1 - axis] / std::pow(spacing[axis], 5);
    }
    return result;
  }

  [[nodiscard]] double score(Level level) const {
    const Fit& fit = tried_.at(level).fit;
    return fit.converged ? fit.aic() : kInfinity;
  }

  /// The basis with more vectors on each axis whose last one still carries something.
  [[nodiscard]] Sizes basis_needed(const Tried& tried) const {
    constexpr double kNothing = 0.4;
    const Sizes basis = tried.model.basis();
    if (problem_.options.smooth_basis > 0 || !tried.fit.converged) return basis;
    std::array<double, 2> last{};
    for (std::size_t b = 0; b < basis[1]; ++b) {
      last[0] += tried.fit.freedom[(basis[0] - 1) * basis[1] + b];
    }
    for (std::size_t a = 0; a < basis[0]; ++a) last[1] += tried.fit.freedom[(a + 1) * basis[1] - 1];
    const Sizes grid{observations_->x_grid->size(), observations_->y_grid->size()};
    Sizes needed = basis;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (last[axis] > kNothing)
        needed[axis] = std::min({basis[axis] + 4, kLargestBasis, grid[axis]});
    }
    return needed;
  }

  double attempt(Level level, const Tried& from) {
    if (tried_.contains(level)) return score(level);
    const Penalties lambda = penalties(level);
    Tried tried{from.model, maximise(from.model, likelihood_, lambda, from.fit, kSearchTolerance)};
    // A fit that is already well behind the best is not worth a larger basis.
    const auto contends = [&] { return tried_.empty() || tried.fit.aic() < score(best_); };
    for (Sizes basis; (basis = basis_needed(tried)) != tried.model.basis() && contends();) {
      Model larger = make_model(basis);
      Fit start;
      start.theta = larger.adopt(tried.fit.theta, tried.model.basis());
      Fit fit = maximise(larger, likelihood_, lambda, start, kSearchTolerance);
      if (!fit.converged) break;
      tried = {std::move(larger), std::move(fit)};
    }
    tried_.emplace(level, std::move(tried));
    // AIC cannot tell fits this close apart, so the earlier one, which is the stiffer, stays.
    constexpr double kWorthwhile = 1;
    if (score(level) < score(best_) - kWorthwhile) best_ = level;
    return score(level);
  }

  bool improve(std::size_t axis, int step) {
    if (fixed_[axis] > 0) return false;
    const Level before = best_;
    for (const int sign : {1, -1}) {
      Level next = before;
      next[axis] += sign * step;
      if (next[axis] > kStiffest || next[axis] < kLoosest) continue;
      attempt(next, tried_.at(before));
      if (best_ != before) return true;
    }
    return false;
  }

  const SmoothProblem& problem_;
  Penalties fixed_;
  std::shared_ptr<const Observations> observations_;
  Likelihood likelihood_;
  std::map<Level, Tried> tried_;
  Level best_{};
};

}  // namespace

SmoothFit fit_smooth(const SmoothProblem& problem) {
  constexpr double kRoomy = 0.3;
  constexpr double kCrowded = 0.6;
  const auto sizes_at = [&](std::size_t rung) {
    const auto size = [&](const censtau_smooth_axis& axis) {
      return axis.grid_size > 0 ? static_cast<std::size_t>(axis.grid_size) : kGridSizes[rung];
    };
    return Sizes{size(problem.options.smooth_x), size(problem.options.smooth_y)};
  };
  std::size_t rung = 0;
  const auto refine_for = [&](double tau) {
    const Sizes before = sizes_at(rung);
    while (rung + 1 < kGridSizes.size() && crowding(tau, sizes_at(rung)) > kRoomy) ++rung;
    return sizes_at(rung) != before;
  };

  for (double tau = 0;;) {
    PenaltySearch search(problem, sizes_at(rung), tau);
    tau = search.tau();
    if (refine_for(tau)) continue;
    search.search();
    tau = search.tau();
    // The stiffest fit chose this grid; start again only if the final one is well past it.
    if (crowding(tau, sizes_at(rung)) > 1.3 * kRoomy && refine_for(tau)) continue;
    SmoothFit result = search.finish();
    result.grid_too_coarse = crowding(tau, sizes_at(rung)) > kCrowded;
    return result;
  }
}

}  // namespace censtau::core
