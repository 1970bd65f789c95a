#include "core/estimators/smooth/ridge_model.hpp"

#include <cmath>
#include <numeric>

#include "core/estimators/smooth/hermite.hpp"

namespace censtau::core {
namespace {

constexpr double kDefaultBasis = 7;

/// A basis function's degree in u and in v.
using Degrees = std::array<std::size_t, 2>;

struct Moments {
  double mean = 0;
  double variance = 0;
};

/// Returns the moments of x + y and of x - y, with each weight spread evenly over its cell of the
/// grid, which adds spacing^2 / 12 to each score's variance.
std::array<Moments, 2> ridge_moments(const Grid& x, const Grid& y, const Matrix& c) {
  std::array<Moments, 2> moments;
  for (const std::size_t side : {0, 1}) {
    auto& [mean, variance] = moments[side];
    double second_moment = (x.spacing() * x.spacing() + y.spacing() * y.spacing()) / 12;
    for (std::size_t j = 0; j < x.size(); ++j) {
      for (std::size_t k = 0; k < y.size(); ++k) {
        const double value = x.point(j) + (side == 0 ? y.point(k) : -y.point(k));
        mean += c(j, k) * value;
        second_moment += c(j, k) * value * value;
      }
    }
    variance = second_moment - mean * mean;
  }
  return moments;
}

/// This is z (1 + z^4 / 81)^(-1/8): nearly z up to 3 standard deviations, and then growing as its
/// square root. A log density that is quadratic in it has exponential tails, so that a subject far
/// from the ridge cannot drag the fit.
double with_heavy_tails(double z) {
  const double ratio = z * z / 9;
  return z / std::sqrt(std::sqrt(std::sqrt(1 + ratio * ratio)));
}

/// The factors in u if `side` is 0, and in v if it is 1. Both x + y and x - y take equally spaced
/// values on the grid, so a table with a row for each value holds them.
Softmax::Factor factor_of(Sizes grid, std::size_t side, Moments moments,
                          std::span<const Degrees> terms) {
  const std::size_t steps = std::lcm(grid[0] - 1, grid[1] - 1);
  Matrix values(2 * steps + 1, terms.size());
  std::vector<double> hermite(terms.back()[1] + 1);
  for (std::size_t row = 0; row < values.rows(); ++row) {
    const double value =
        2 * kGridEdge * (static_cast<double>(row) / static_cast<double>(steps) - 1);
    const double z = (value - moments.mean) / std::sqrt(moments.variance);
    const double tempered = with_heavy_tails(z);
    const std::array powers{1.0, tempered, tempered * tempered};
    bounded_hermite(z, hermite);
    for (std::size_t t = 0; t < terms.size(); ++t) {
      const std::size_t degree = terms[t][side];
      values(row, t) = terms[t][0] + terms[t][1] <= 2 ? powers[degree] : hermite[degree];
    }
  }
  const auto last = static_cast<std::ptrdiff_t>(steps);
  const auto per_x = static_cast<std::ptrdiff_t>(steps / (grid[0] - 1));
  const auto per_y = static_cast<std::ptrdiff_t>(steps / (grid[1] - 1));
  return {std::move(values), side == 0 ? shared::RowOfPoint{0, per_x, per_y}
                                       : shared::RowOfPoint{last, per_x, -per_y}};
}

/// The prior's standard deviation for a term of degree 3 or more.
///
/// Where the visits span the distribution, the data determines every term, and a wide prior leaves
/// no bias. Where they do not, the prior is the extrapolation. It is then about as wide as the
/// common copulas' departures from the Gaussian, which grow with the correlation and halve with
/// each degree. Unseen mass matters less to tau as the ridge narrows.
double prior_sd(std::size_t degree, double correlation, double unseen_mass) {
  constexpr double kWideSd = 7;
  constexpr double kCubicSd = 0.3;
  constexpr double kNotableMass = 0.08;
  const double conditional_sd = std::sqrt(1 - correlation * correlation);
  const double narrow_sd =
      kCubicSd / std::sqrt(conditional_sd) * std::pow(0.5, static_cast<double>(degree - 3));
  const double share_wide = std::exp(-std::pow(unseen_mass * conditional_sd / kNotableMass, 4));
  return narrow_sd * std::pow(kWideSd / narrow_sd, share_wide);
}

}  // namespace

Model ridge_model(const Observations& observations, const Matrix& pilot_weights, std::size_t basis,
                  const DenseKernels& kernels) {
  const Axis& x = observations.x();
  const Axis& y = observations.y();
  if (basis == 0) basis = static_cast<std::size_t>(kDefaultBasis * x.refinement);
  const auto [along, across] = ridge_moments(x.grid, y.grid, pilot_weights);
  // For x and y of equal variance, var(x + y) and var(x - y) are as 1 + r is to 1 - r.
  const double correlation =
      (along.variance - across.variance) / (along.variance + across.variance);
  const auto precision = [&](std::size_t degree) {
    return degree <= 2 ? 1
                       : std::pow(prior_sd(degree, correlation, x.unseen_mass + y.unseen_mass), -2);
  };
  Model model{
      .softmax{}, .prior{}, .mode{}, .basis{basis, basis}, .penalties{precision(3), precision(3)}};
  std::vector<Degrees> terms;
  for (std::size_t degree = 1; degree < basis; ++degree) {
    for (std::size_t b = 0; b <= degree; ++b) {
      terms.push_back({degree - b, b});
      // The prior's centre is the pilot fit, -(u^2 + v^2) / 2.
      model.prior.mean.push_back(degree == 2 && b != 1 ? -0.5 : 0);
    }
    model.prior.precision.resize(terms.size(), precision(degree));
  }
  const Sizes grid{x.grid.size(), y.grid.size()};
  model.softmax = std::make_shared<const Softmax>(grid, factor_of(grid, 0, along, terms),
                                                  factor_of(grid, 1, across, terms), kernels);
  model.mode.theta = model.prior.mean;
  return model;
}

}  // namespace censtau::core
