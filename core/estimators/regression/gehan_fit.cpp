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
      const double along = dot(next, earlier);
      for (std::size_t k = 0; k < size; ++k) next[k] -= along * earlier[k];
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

void GehanFit::advance_together(std::span<Bundle> bundles, bool own_weights) {
  const std::size_t p = design_.terms;
  for (;;) {
    std::vector<std::uint32_t> waiting;
    Vector points;
    for (std::uint32_t b = 0; b < bundles.size(); ++b) {
      if (bundles[b].finished()) continue;
      waiting.push_back(b);
      points.insert(points.end(), bundles[b].next().begin(), bundles[b].next().end());
    }
    if (waiting.empty()) return;
    Vector values(waiting.size() * (p + 1));
    evaluator_->evaluate(points, own_weights ? waiting : std::vector<std::uint32_t>(waiting.size()),
                         values);
    evaluations_ += own_weights ? 0 : static_cast<int>(waiting.size());
    workers_.for_each(waiting.size(), [&](std::size_t w) {
      bundles[waiting[w]].receive(values[w * (p + 1)],
                                  std::span(values).subspan(w * (p + 1) + 1, p));
    });
  }
}

// The loss has no second derivative, but its subgradient is nearly linear over distances like the
// estimate's own error. This regresses it on random moves of that size, taken in opposite pairs.
Square GehanFit::measure_hessian(const Square& spread, std::size_t frames, std::uint64_t stream) {
  const std::size_t p = design_.terms;
  const Square root = lower_root(spread, 1e-4 / units());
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
  Vector values(2 * moves.size() * (p + 1));
  evaluator_->evaluate(points, std::vector<std::uint32_t>(2 * moves.size()), values);
  Square cross = scaled_identity(p, 0);
  Square squares = scaled_identity(p, 0);
  for (std::size_t m = 0; m < moves.size(); ++m) {
    const auto slope = [&](std::size_t e) {
      return as_const_vector({&values[e * (p + 1) + 1], p});
    };
    const auto move = as_const_vector(moves[m]);
    cross += ((slope(2 * m) - slope(2 * m + 1)) / 2).lazyProduct(move.transpose());
    squares += move.lazyProduct(move.transpose());
  }
  const Square slopes = times(cross, inverse(factor_with_ridge(squares, 1e-300)));
  return (slopes + slopes.transpose()) / 2;
}

void GehanFit::minimise() {
  const std::size_t p = design_.terms;
  const auto n = static_cast<double>(design_.size());
  const int most_steps = 300 + 60 * static_cast<int>(p);
  // First to within the estimate's own error, where the Hessian can be measured.
  Bundle rough(Vector(p, 0.0), {scaled_identity(p, 1), 1e-3 + 1 / n, 0.1, most_steps, 2});
  advance_together({&rough, 1}, false);
  point_ = rough.best();
  const Square hessian = measure_hessian(scaled_identity(p, 2 / n), 1, 0);
  root_ = lower_root(inverse(factor_with_ridge(hessian, 1e-3)), 1e-12);

  Bundle fine(point_, {root_, 1e-10 * std::max(rough.value(), 1e-3), 1, most_steps});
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
  const Square noise = cross_products(scores, p);
  // The moves should be of the size of the answer, so the smaller samples get a second pass.
  Square bread = times(root_, root_.transpose());
  const std::size_t frames = n > 50'000 ? 1 : n > 2000 ? 2 : 8;
  for (std::uint64_t pass = 1; pass <= (n > 2000 ? 1 : 2); ++pass) {
    bread = inverse(factor_with_ridge(measure_hessian(sandwich(bread, noise), frames, pass), 1e-7));
  }

  // Across a single kink the slope stays the same, however short the moves.
  const Square spread = sandwich(bread, noise);
  Vector points;
  for (const double sign : {1, -1}) {
    for (std::size_t k = 0; k < p; ++k)
      points.push_back(point_[k] + sign * 1e-3 * std::sqrt(spread(k, k)));
  }
  Vector values(2 * (p + 1));
  evaluator_->evaluate(points, std::vector<std::uint32_t>(2), values);
  Vector jump(p);
  for (std::size_t k = 0; k < p; ++k) jump[k] = values[1 + k] - values[p + 2 + k];
  const bool coarse = dot(jump, factor_with_ridge(noise, 1e-12 / units()).solve(jump)) > 1;

  bread = times(design_.to_original, bread);
  Sandwich result{sandwich(bread, noise), {}, coarse};
  if (with_influence) {
    const std::size_t count = design_.unit_count;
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
  const Bundle::Settings settings{root_, 1e-4 * std::max(loss_, 1e-3) / units(),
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
