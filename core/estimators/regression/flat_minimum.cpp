// Gehan's loss is piecewise linear, so its minimum may be a flat face, or unbounded. This finds
// each coefficient's range over the minimum, and moves the estimate to the middle of it.
#include <algorithm>
#include <cmath>

#include "core/estimators/regression/gehan_fit.hpp"
#include "core/estimators/regression/recession.hpp"

namespace censtau::core {
namespace {

// A range longer than kNoBound counts as unbounded, and one shorter than kNoWidth as a point. Both
// are in standard deviations of the time, for one standard deviation of a covariate.
constexpr double kNoBound = 200;
constexpr double kNoWidth = 1e-4;

}  // namespace

bool GehanFit::may_be_flat(const Bundle& last) const {
  const std::size_t p = design_.terms;
  const std::size_t n = design_.size();
  if (n <= 200 || gap_ < 1e-15) return true;
  // The minimum is a point if the last cuts' weighted subgradients span every direction. It can be
  // flat only if they do not, and the kinks are large enough to leave a face.
  Square gram = scaled_identity(p, 0);
  double steepest = 0;
  for (const Cut& cut : last.cuts()) {
    if (cut.weight > 0 && cut.error <= 10 * gap_)
      steepest = std::max(steepest, dot(cut.subgradient, cut.subgradient));
    for (std::size_t e = 0; e < p * p; ++e) {
      gram(e / p, e % p) +=
          cut.weight * cut.weight * cut.subgradient[e / p] * cut.subgradient[e % p];
    }
  }
  const double least = 2 * gap_ / 1e-4;
  return std::sqrt(steepest) > std::max(3e-5, 20 / static_cast<double>(n * n)) &&
         !eigenvalues_exceed(gram, least * least);
}

// Adding a linear tilt too slight to climb any kink moves the minimiser to one edge of a flat
// minimum. Each coefficient is tilted both ways, and the estimate is the mean of those edges.
void GehanFit::slide_to_edges() {
  const std::size_t p = design_.terms;
  const double tilt_size = std::max(1e-3 / std::pow(static_cast<double>(design_.size()), 2), 1e-9);
  std::vector<Bundle> slides;
  Vector lengths;
  for (std::size_t k = 0; k < p; ++k) {
    const std::span<const double> row = row_of(design_.to_original, k);
    lengths.push_back(std::sqrt(dot(row, row)));
    for (const double sign : {1, -1}) {
      Vector tilt(row.begin(), row.end());
      for (double& entry : tilt) entry *= sign * tilt_size / lengths[k];
      slides.emplace_back(point_, Bundle::Settings{inverse_hessian_root_, 1e-5 * tilt_size, 1,
                                                   60 + 20 * static_cast<int>(p), 0.01 / tilt_size,
                                                   std::move(tilt), kNoBound});
    }
  }
  advance_together(slides, false);

  std::vector<Range> edge_ranges = ranges_;
  Vector centre(p, 0.0);
  bool flat = false;
  for (std::size_t s = 0; s < slides.size(); ++s) {
    const std::size_t k = s / 2;
    const bool at_minimum = slides[s].value() <= loss_ + 1e-10 * std::max(loss_, 1e-2) +
                                                     (slides[s].ran_away() ? 1e-10 : 0);
    const Vector& edge = at_minimum ? slides[s].best() : point_;
    for (std::size_t j = 0; j < p; ++j) centre[j] += edge[j] / static_cast<double>(slides.size());
    const double reached = dot(edge, row_of(design_.to_original, k));
    const bool unbounded =
        at_minimum && slides[s].ran_away() && std::abs(reached - ranges_[k].low) > lengths[k];
    if (s % 2 == 0) {
      edge_ranges[k].low = unbounded ? -kInfinity : reached;
    } else {
      edge_ranges[k].high = unbounded ? kInfinity : reached;
      if (edge_ranges[k].high - edge_ranges[k].low <= kNoWidth * lengths[k])
        edge_ranges[k] = ranges_[k];
      flat = flat || edge_ranges[k].high > edge_ranges[k].low;
    }
  }
  if (!flat) return;
  point_ = std::move(centre);
  ranges_ = std::move(edge_ranges);
}

// slide_to_edges costs the fifth power of the number of terms. With many terms, each coefficient is
// instead moved alone, by bisection on the logarithm of the distance. That suffices for a factor's
// levels, which are flat one at a time.
void GehanFit::probe_each_term() {
  constexpr int kHalvings = 20;
  const std::size_t p = design_.terms;
  const Square& forward = design_.to_original;
  // Row k moves coefficient k alone. `forward` is triangular.
  Square moves = scaled_identity(p, 0);
  for (std::size_t k = 0; k < p; ++k) {
    for (std::size_t j = k + 1; j-- > 0;)
      moves(k, j) = ((j == k ? 1 : 0) - dot(row_of(forward, j), row_of(moves, k))) / forward(j, j);
  }
  std::vector<Range> brackets(2 * p, {kNoWidth, 2 * kNoBound});
  // Each is the longest move that stayed at the minimum, in the caller's units.
  Vector flat_moves(2 * p, 0.0);
  Vector points(2 * p * p);
  Vector evaluated(2 * p * (p + 1));
  const auto move = [&](std::size_t s) {
    const std::span<const double> direction = row_of(moves, s / 2);
    return (s % 2 == 0 ? -1 : 1) *
           std::sqrt(brackets[s].low * brackets[s].high / dot(direction, direction));
  };
  for (int halving = 0; halving < kHalvings; ++halving) {
    for (std::size_t e = 0; e < points.size(); ++e)
      points[e] = point_[e % p] + move(e / p) * moves(e / p / 2, e % p);
    evaluator_->evaluate(points, std::vector<std::uint32_t>(2 * p), evaluated);
    evaluations_ += static_cast<int>(2 * p);
    for (std::size_t s = 0; s < 2 * p; ++s) {
      const bool flat = evaluated[s * (p + 1)] <= loss_ + 1e-12 * std::max(loss_, 1e-2);
      if (flat) flat_moves[s] = move(s);
      (flat ? brackets[s].low : brackets[s].high) = std::sqrt(brackets[s].low * brackets[s].high);
    }
  }
  for (std::size_t s = 0; s < 2 * p; ++s) {
    const bool unbounded = brackets[s].low > kNoBound;
    (s % 2 == 0 ? ranges_[s / 2].low : ranges_[s / 2].high) +=
        flat_moves[s] * (unbounded ? kInfinity : 1);
    for (std::size_t j = 0; j < p && !unbounded; ++j)
      point_[j] += flat_moves[s] * moves(s / 2, j) / static_cast<double>(2 * p);
  }
}

void GehanFit::mark_unbounded() {
  const Vector direction = receding_direction(design_);
  for (std::size_t k = 0; k < direction.size(); ++k) {
    const std::span<const double> row = row_of(design_.to_original, k);
    const double moved = dot(row, direction) / std::sqrt(dot(row, row) * dot(direction, direction));
    if (moved < -kNoWidth) ranges_[k].low = -kInfinity;
    if (moved > kNoWidth) ranges_[k].high = kInfinity;
  }
}

}  // namespace censtau::core
