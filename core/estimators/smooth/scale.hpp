#pragma once

#include <censtau/censtau.h>

#include <span>
#include <vector>

namespace censtau::core {

/// The grid runs from -kGridEdge to kGridEdge on the scale below.
inline constexpr double kGridEdge = 4;

/// The times (left, right], or one exact time, and the weight of the subjects that have them.
struct WeightedInterval {
  double left;
  double right;
  double weight;
};

/// An increasing map from times to scores that are nearly standard normal: a quadratic spline in
/// the log time, or in the time itself where it is not always positive. Tau does not depend on the
/// map, but on this one a fixed grid holds the whole distribution and a stiff fit is a Gaussian
/// copula.
class Scale {
 public:
  /// Fits the map by penalised likelihood (scale_fit.hpp). Without `bends` it is a straight line.
  static Scale fit(std::span<const WeightedInterval> intervals, bool logarithmic, bool bends);

  /// The map without bends that takes `low` and `high` to the edges of the grid.
  static Scale spanning(double low, double high, bool logarithmic);

  [[nodiscard]] double score(double time) const;
  /// Returns d score / d time, the Jacobian that turns a density of scores into one of times.
  [[nodiscard]] double derivative(double time) const;
  [[nodiscard]] double time(double score) const;

  /// The median of the times in (left, right], were the scores standard normal.
  [[nodiscard]] double median_within(double left, double right) const;

  [[nodiscard]] bool logarithmic() const { return logarithmic_; }
  [[nodiscard]] std::size_t knots() const { return knots_.size(); }

 private:
  Scale(bool logarithmic, std::vector<double> knots, std::span<const double> coefficients);

  bool logarithmic_;
  std::vector<double> knots_;
  /// The spline's values and derivatives at the knots. The derivative is linear between knots and
  /// constant beyond them.
  std::vector<double> scores_;
  std::vector<double> derivatives_;
};

}  // namespace censtau::core
