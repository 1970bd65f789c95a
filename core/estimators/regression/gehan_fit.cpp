#include "core/estimators/regression/gehan_fit.hpp"

#include <algorithm>
#include <cmath>

#include "core/estimators/regression/influence.hpp"
#include "core/estimators/regression/recession.hpp"
#include "core/support/random.hpp"

namespace censtau::core {
namespace {

/// A random orthonormal basis.
std::vector<Vector> random_frame(std::size_t size, RandomStream random) {
  std::vector<Vector> frame;
  while (frame.size() < size) {
    Vector next(size);
    for (double& entry : next) entry = random.uniform() - 0.5;
    for (const Vector& earlier : frame) {
      const double projection = dot(next, earlier);
      for (std::size_t k = 0; k < size; ++k) next[k] -= projection * earlier[k];
    }
    const double length = std::sqrt(dot(next, next));
    for (double& entry : next) entry /= length;
    if (length > 1e-3) frame.push_back(std::move(next));
  }
  return frame;
}

}  // namespace

void draw_multiplied_weights(const Design& design, std::uint64_t seed, std::uint64_t replicate,
                             std::span<double> weights) {
  RandomStream random(seed, shared::Purpose::kMultiplier, replicate);
  Vector multipliers(design.unit_count);
  for (double& multiplier : multipliers) multiplier = random.exponential();
  for (std::size_t i = 0; i < weights.size(); ++i)
    weights[i] = design.weights[i] * multipliers[design.units[i]];
  make_exact_shares(weights);
}

GehanFit::GehanFit(Design design, std::uint64_t seed, Backend& backend, Workers& workers)
    : design_(std::move(design)),
      seed_(seed),
      workers_(workers),
      evaluator_(backend.gehan(design_.data())) {
  evaluator_->set_weights(design_.weights);
  minimise();
}

void GehanFit::advance_together(std::span<Bundle> bundles, bool weights_by_bundle) {
  const std::size_t p = design_.terms;
  for (;;) {
    std::vector<std::uint32_t> unfinished;
    Vector points;
    for (std::uint32_t b = 0; b < bundles.size(); ++b) {
      if (bundles[b].finished()) continue;
      unfinished.push_back(b);
      points.insert(points.end(), bundles[b].next().begin(), bundles[b].next().end());
    }
    if (unfinished.empty()) return;
    Vector evaluated(unfinished.size() * (p + 1));
    evaluator_->evaluate(
        points, weights_by_bundle ? unfinished : std::vector<std::uint32_t>(unfinished.size()),
        evaluated);
    evaluations_ += weights_by_bundle ? 0 : static_cast<int>(unfinished.size());
    workers_.for_each(unfinished.size(), [&](std::size_t w) {
      bundles[unfinished[w]].receive(evaluated[w * (p + 1)],
                                     std::span(evaluated).subspan(w * (p + 1) + 1, p));
    });
  }
}

// The loss has no second derivative, but its subgradient g is nearly linear over distances like the
// estimate's standard error. This regresses (g(b + d) - g(b - d)) / 2 on random moves d with the
// given covariance, and symmetrises the result. Each frame is p orthogonal moves.
Square GehanFit::estimate_hessian(const Square& covariance, std::size_t frames,
                                  std::uint64_t stream) {
  const std::size_t p = design_.terms;
  const Square root = lower_root(covariance, 1e-4 / units());
  std::vector<Vector> moves;
  Vector points;
  for (std::size_t f = 0; f < frames; ++f) {
    for (const Vector& direction :
         random_frame(p, RandomStream(seed_, shared::Purpose::kDirection, stream, f))) {
      Vector& move = moves.emplace_back(times(root, direction));
      for (double& entry : move) entry *= std::sqrt(static_cast<double>(p));
      for (const double sign : {1, -1}) {
        for (std::size_t k = 0; k < p; ++k) points.push_back(point_[k] + sign * move[k]);
      }
    }
  }
  Vector evaluated(2 * moves.size() * (p + 1));
  evaluator_->evaluate(points, std::vector<std::uint32_t>(2 * moves.size()), evaluated);
  Square cross = scaled_identity(p, 0);
  Square squares = scaled_identity(p, 0);
  for (std::size_t m = 0; m < moves.size(); ++m) {
    const auto subgradient = [&](std::size_t e) {
      return as_const_vector({&evaluated[e * (p + 1) + 1], p});
    };
    const auto move = as_const_vector(moves[m]);
    cross += ((subgradient(2 * m) - subgradient(2 * m + 1)) / 2).lazyProduct(move.transpose());
    squares += move.lazyProduct(move.transpose());
  }
  const Square jacobian = times(cross, inverse(factor_with_ridge(squares, 1e-300)));
  return (jacobian + jacobian.transpose()) / 2;
}

void GehanFit::minimise() {
  const std::size_t p = design_.terms;
  const auto n = static_cast<double>(design_.size());
  const int most_steps = 300 + 60 * static_cast<int>(p);
  // A rough minimisation comes near enough to estimate the Hessian, which is then the metric of the
  // fine one.
  Bundle rough(Vector(p, 0.0), {scaled_identity(p, 1), 1e-3 + 1 / n, 0.1, most_steps, 2});
  advance_together({&rough, 1}, false);
  point_ = rough.best();
  const Square hessian = estimate_hessian(scaled_identity(p, 2 / n), 1, 0);
  inverse_hessian_root_ = lower_root(inverse(factor_with_ridge(hessian, 1e-3)), 1e-12);

  Bundle fine(point_,
              {inverse_hessian_root_, 1e-10 * std::max(rough.value(), 1e-3), 1, most_steps});
  advance_together({&fine, 1}, false);
  point_ = fine.best();
  loss_ = std::max(0.0, fine.value());
  gap_ = fine.gap();
  converged_ = fine.converged();
  for (const double coefficient : coefficients()) ranges_.push_back({coefficient, coefficient});
  const bool bounded = surely_bounded(design_);
  if (!bounded || may_be_flat(fine)) maps_every_edge() ? slide_to_edges() : probe_each_term();
  if (!bounded) mark_unbounded();
}

GehanFit::Sandwich GehanFit::sandwich_errors(bool with_influence) {
  const std::size_t p = design_.terms;
  const std::size_t n = design_.size();
  Buffer<double> scores = unit_scores(design_, point_);
  const double inflation = std::sqrt(units() / std::max(1.0, units() - static_cast<double>(p)));
  for (double& score : scores) score *= inflation;
  const Square meat = cross_products(scores, p);
  // The moves should be the size of the standard errors, which depend on the Hessian in turn.
  // Smaller samples therefore get a second pass.
  Square bread = times(inverse_hessian_root_, inverse_hessian_root_.transpose());
  const std::size_t frames = n > 50'000 ? 1 : n > 2000 ? 2 : 8;
  for (std::uint64_t pass = 1; pass <= (n > 2000 ? 1 : 2); ++pass) {
    bread = inverse(factor_with_ridge(estimate_hessian(sandwich(bread, meat), frames, pass), 1e-7));
  }

  // At a kink the subgradient jumps, however short the move. The loss is coarse if its jump over a
  // thousandth of a standard error each way exceeds its own standard deviation.
  const Square covariance = sandwich(bread, meat);
  Vector points;
  for (const double sign : {1, -1}) {
    for (std::size_t k = 0; k < p; ++k)
      points.push_back(point_[k] + sign * 1e-3 * std::sqrt(covariance(k, k)));
  }
  Vector evaluated(2 * (p + 1));
  evaluator_->evaluate(points, std::vector<std::uint32_t>(2), evaluated);
  Vector jump(p);
  for (std::size_t k = 0; k < p; ++k) jump[k] = evaluated[1 + k] - evaluated[p + 2 + k];
  const bool coarse = dot(jump, factor_with_ridge(meat, 1e-12 / units()).solve(jump)) > 1;

  bread = times(design_.to_original, bread);
  Sandwich result{sandwich(bread, meat), {}, coarse};
  if (with_influence) {
    const std::size_t count = design_.unit_count;
    // A unit's influence is -A^-1 s_u.
    result.influence.assign(p * count, 0.0);
    for (std::size_t e = 0; e < p * p; ++e) {
      for (std::size_t u = 0; u < count; ++u) {
        result.influence[e / p * count + u] -= bread(e / p, e % p) * scores[e % p * count + u];
      }
    }
  }
  return result;
}

Vector GehanFit::bootstrap(std::size_t replicates, const Tick& tick) {
  const std::size_t n = design_.size();
  const std::size_t p = design_.terms;
  const std::size_t batch = std::clamp<std::size_t>((std::size_t{1} << 23) / n, 2, 1024);
  // A refit is good to about a hundredth of a standard error.
  const Bundle::Settings settings{inverse_hessian_root_, 1e-4 * std::max(loss_, 1e-3) / units(),
                                  0.01 / std::sqrt(units()), 100 + 30 * static_cast<int>(p)};
  Vector refits;
  Buffer<double> weights;
  for (std::size_t first = 0; first < replicates; first += batch) {
    const std::size_t count = std::min(batch, replicates - first);
    weights.resize(count * n);
    workers_.for_each(count, [&](std::size_t r) {
      draw_multiplied_weights(design_, seed_, first + r, std::span(weights).subspan(r * n, n));
    });
    evaluator_->set_weights(weights);
    std::vector<Bundle> bundles(count, Bundle(point_, settings));
    advance_together(bundles, true);
    for (const Bundle& bundle : bundles) {
      const Vector refit =
          bundle.converged() ? times(design_.to_original, bundle.best()) : Vector(p, kUndefined);
      refits.insert(refits.end(), refit.begin(), refit.end());
    }
    tick(count);
  }
  evaluator_->set_weights(design_.weights);
  return refits;
}

}  // namespace censtau::core
