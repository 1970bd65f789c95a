// Rank regression with log-rank weights (Tsiatis 1990). With residuals e, the score U is the sum
// over events i of xi less the mean of x where e >= ei. It moves in steps and has no exact root, so
// the estimate makes U' V^-1 U least, with V the sum of those sets' covariances.
// Between visits, U is the sum of xi times the log-rank score under the residuals' NPMLE
// (Rabinowitz, Tsiatis and Aragon 1995), with the variance of efficient_score.hpp.
#pragma once

#include "core/estimators/regression/gehan_fit.hpp"

namespace censtau::core {

class LogrankFit {
 public:
  /// From Gehan's estimate, which is consistent too, and must outlive it.
  LogrankFit(const GehanFit& start, bool at_visits, const Context& context);

  [[nodiscard]] const Design& design() const { return design_; }
  [[nodiscard]] Vector coefficients() const { return times(design_.to_original, root_.point); }
  [[nodiscard]] double statistic() const { return root_.statistic; }
  [[nodiscard]] bool converged() const { return root_.statistic < thresholds::kMostScoreAtRoot; }
  [[nodiscard]] bool fits_everyone() const { return start_.fits_everyone(); }

  /// These two are as GehanFit's.
  [[nodiscard]] GehanFit::Sandwich sandwich_errors() const;
  [[nodiscard]] Vector bootstrap(std::size_t replicates, const Tick& tick) const;
  /// The size of the score test's normal deviate, where a term's coefficient is `shift` from its
  /// estimate and the others follow it as their covariance says.
  [[nodiscard]] double deviate_at(std::size_t term, double shift) const;

 private:
  struct Trial {
    Vector point;
    Vector score;
    double statistic = 0;
  };

  /// Each unit's part in the score between visits, one term after another.
  [[nodiscard]] Vector scores_at_visits(const Vector& point, std::span<const double> weights,
                                        std::size_t orders) const;
  [[nodiscard]] Vector score_at(const Vector& point, std::span<const double> weights) const;
  [[nodiscard]] Square variance_at(const Vector& point) const;
  /// Sets the score's variance and the inverse of its slope near a point.
  void measure_at(const Vector& point);
  [[nodiscard]] Trial try_point(Vector point, std::span<const double> weights) const;
  [[nodiscard]] Trial search(Vector start, std::span<const double> weights, double enough) const;
  [[nodiscard]] Trial cross(const Trial& from, const Vector& step, std::span<const double> weights,
                            Trial& best) const;

  const GehanFit& start_;
  const Design& design_;
  bool at_visits_;
  const Context& context_;
  Square variance_;
  Square precision_;
  Square bread_;
  Square spread_;
  Trial root_;
};

}  // namespace censtau::core
