// Minimises Gehan's loss (aft.hpp), and gives the estimate's sandwich covariance
//   A^-1 B A^-1,   B = m / (m - p) sum_u s_u s_u',
// for m units and p terms. The s_u of the meat B are the units' scores (influence.hpp). The loss
// has no second derivative, so A is a smoothed Hessian (estimate_hessian). The bootstrap instead
// refits with exponential multipliers on the units' weights.
//
// tests/unit/gehan_test.cpp checks the minimum, and tests/cli/test_regression.py the coverage.
#pragma once

#include "core/estimators/regression/bundle.hpp"
#include "core/estimators/regression/design.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// The design's weights, each times its unit's exponential draw for that replicate.
void draw_multiplied_weights(const Design& design, std::uint64_t seed, std::uint64_t replicate,
                             std::span<double> weights);

/// The minimum of Gehan's loss, and its uncertainty. Everything public is in the caller's units.
class GehanFit {
 public:
  GehanFit(Design design, std::uint64_t seed, Backend& backend, Workers& workers);

  [[nodiscard]] const Design& design() const { return design_; }
  [[nodiscard]] Vector coefficients() const { return times(design_.to_original, point_); }
  /// The coefficients of the design's orthonormal covariates.
  [[nodiscard]] const Vector& point() const { return point_; }
  [[nodiscard]] double objective() const { return loss_ * design_.time_scale; }
  [[nodiscard]] bool fits_everyone() const { return loss_ == 0; }
  [[nodiscard]] double gap() const { return gap_ * design_.time_scale; }
  [[nodiscard]] bool converged() const { return converged_; }
  [[nodiscard]] int evaluations() const { return evaluations_; }

  /// The least and the most that each coefficient can be at the minimum; infinite if it has no
  /// bound.
  struct Range {
    double low;
    double high;
  };
  [[nodiscard]] const std::vector<Range>& ranges() const { return ranges_; }
  /// Whether ranges() covers the whole minimum. If not, each range holds only the minimisers that
  /// differ from the first one found in that one coefficient.
  [[nodiscard]] bool maps_every_edge() const { return design_.terms <= kMostTermsMapped; }

  struct Sandwich {
    Square covariance;
    /// Each unit's influence on each coefficient, one term after another, if it was asked for.
    Buffer<double> influence;
    /// Whether a kink at the minimum is as large as the subgradient's noise.
    bool coarse;
  };
  Sandwich sandwich_errors(bool with_influence = false);

  /// The coefficients refitted with each unit's weight multiplied by an exponential draw, one
  /// replicate after another; NaN where a refit did not converge.
  Vector bootstrap(std::size_t replicates, const Tick& tick);

 private:
  static constexpr std::size_t kMostTermsMapped = 12;

  void minimise();
  [[nodiscard]] bool may_be_flat(const Bundle& last) const;
  void slide_to_edges();
  void probe_each_term();
  void mark_unbounded();
  /// Runs the bundles to their ends, with one batch of evaluations a step. With
  /// `weights_by_bundle`, bundle b uses the evaluator's vector of weights b; otherwise all use the
  /// first.
  void advance_together(std::span<Bundle> bundles, bool weights_by_bundle);
  [[nodiscard]] Square estimate_hessian(const Square& covariance, std::size_t frames,
                                        std::uint64_t stream);
  [[nodiscard]] double units() const { return static_cast<double>(design_.unit_count); }

  Design design_;
  std::uint64_t seed_;
  Workers& workers_;
  std::unique_ptr<GehanEvaluator> evaluator_;
  Vector point_;
  Square inverse_hessian_root_;  // Its product with its transpose is about the inverse Hessian.
  double loss_ = 0;
  double gap_ = 0;
  bool converged_ = false;
  int evaluations_ = 0;
  std::vector<Range> ranges_;
};

}  // namespace censtau::core
