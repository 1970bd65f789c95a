#include "core/estimators/smooth/difference_penalty.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "core/estimators/smooth/options.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Penalties = std::array<double, 2>;

constexpr std::size_t kDefaultEigenvectors = 10;

MatrixXd differences(MatrixXd values, int order) {
  for (; order > 0; --order)
    values = (values.bottomRows(values.rows() - 1) - values.topRows(values.rows() - 1)).eval();
  return values;
}

/// One axis's orthonormal basis: the eigenvectors of D'D, for D the third differences, smoothest
/// first. The first three span its null space, and are the polynomials of degree 0, 1 and 2.
struct AxisBasis {
  AxisBasis(const Grid& grid, std::size_t basis_size) : spacing(grid.spacing()) {
    const auto size = static_cast<Index>(grid.size());
    const Eigen::ArrayXd points = Eigen::ArrayXd::LinSpaced(size, -kGridEdge, kGridEdge);
    MatrixXd polynomials(size, 3);
    polynomials << Eigen::ArrayXd::Ones(size), points, points.square() - points.square().mean();
    polynomials.colwise().normalize();
    const MatrixXd third = differences(MatrixXd::Identity(size, size), 3);
    // Subtracting the projection on the polynomials moves their eigenvalue from 0 to -1, so that
    // rounding cannot mix them with the smoothest of the other eigenvectors.
    const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(third.transpose() * third -
                                                         polynomials * polynomials.transpose());
    vectors = solver.eigenvectors().leftCols(std::min(size, static_cast<Index>(basis_size)));
    vectors.leftCols(3) = polynomials;
  }

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(vectors.cols()); }
  /// A vector's sum of squared differences.
  [[nodiscard]] double roughness(std::size_t vector, int order) const {
    return differences(vectors.col(static_cast<Index>(vector)), order).squaredNorm();
  }
  /// The coefficient of the highest power in one of the polynomials.
  [[nodiscard]] double leading_coefficient(std::size_t degree) const {
    const auto order = static_cast<int>(degree);
    return differences(vectors.col(order), order)(0) / std::pow(spacing, order) /
           std::max(order, 1);
  }

  double spacing;
  MatrixXd vectors;
};

/// The products of the two axes' vectors, except the constant, which the softmax ignores.
class TensorBasis {
 public:
  TensorBasis(const Grid& x, const Grid& y, std::size_t basis_size)
      : x_(x, basis_size), y_(y, basis_size), largest_xy_coefficient_(1 / (x.sd() * y.sd())) {}

  [[nodiscard]] Sizes sizes() const { return {x_.size(), y_.size()}; }

  [[nodiscard]] Softmax softmax(const DenseKernels& kernels) const {
    const Sizes grid{static_cast<std::size_t>(x_.vectors.rows()),
                     static_cast<std::size_t>(y_.vectors.rows())};
    Matrix first(grid[0], terms());
    Matrix second(grid[1], terms());
    const Index y_size = y_.vectors.cols();
    for (Index t = 0; t < first.view().cols(); ++t) {
      first.view().col(t) = x_.vectors.col((t + 1) / y_size);
      second.view().col(t) = y_.vectors.col((t + 1) % y_size);
    }
    return {grid, {std::move(first), {0, 1, 0}}, {std::move(second), {0, 0, 1}}, kernels};
  }

  [[nodiscard]] Prior prior(Penalties penalties) const {
    Prior result{Coefficients(terms(), 0.0), {}};
    for (std::size_t t = 1; t <= terms(); ++t)
      result.precision.push_back(precision(t / y_.size(), t % y_.size(), penalties));
    return result;
  }

 private:
  [[nodiscard]] std::size_t terms() const { return x_.size() * y_.size() - 1; }

  [[nodiscard]] double precision(std::size_t a, std::size_t b, Penalties penalties) const {
    if (a > 2 || b > 2)
      return penalties[0] * x_.roughness(a, 3) + penalties[1] * y_.roughness(b, 3);
    // Third differences leave x^a y^b free for a, b <= 2, and where censoring hides a corner those
    // terms run off to infinity. A wide prior holds them. Those beyond a quadratic also pay for
    // their mixed third differences, so that the stiffest fit is a bivariate normal.
    const double sd = largest_xy_coefficient_ * (a + b <= 2 ? 2 : a + b == 3 ? 0.05 : 0.01);
    const double mixed =
        x_.roughness(a, 2) * y_.roughness(b, 1) + x_.roughness(a, 1) * y_.roughness(b, 2);
    return std::pow(x_.leading_coefficient(a) * y_.leading_coefficient(b) / sd, 2) +
           0.3 * std::sqrt(penalties[0] * penalties[1]) * mixed;
  }

  AxisBasis x_;
  AxisBasis y_;
  /// The coefficient of xy in the narrowest ridge that the grid can show.
  double largest_xy_coefficient_;
};

/// The penalties to compare, stiffest first. Each that is not given runs over powers of ten; if
/// both do, they stay within a factor of ten of each other.
std::vector<Penalties> candidates(const Options& options) {
  const auto choices = [&](std::size_t side) {
    const double requested = smooth_axis(options, side).penalty;
    return requested > 0 && std::isfinite(requested)
               ? std::vector{requested}
               : std::vector{1e5, 1e4, 1e3, 1e2, 1e1, 1.0, 0.1};
  };
  const std::vector<double> for_x = choices(0);
  const std::vector<double> for_y = choices(1);
  std::vector<Penalties> pairs;
  for (const double x : for_x) {
    for (const double y : for_y) {
      if (for_x.size() == 1 || for_y.size() == 1 || std::max(x / y, y / x) < 11)
        pairs.push_back({x, y});
    }
  }
  return pairs;
}

double aic(const Model& model) {
  if (!model.mode.converged) return kInfinity;
  return 2 * (model.effective_parameters() - model.mode.log_likelihood);
}

}  // namespace

PenalisedFits fit_with_difference_penalty(const Observations& observations, const Model& pilot,
                                          const Options& options, MixtureBackend& backend) {
  const TensorBasis basis(observations.x().grid, observations.y().grid,
                          options[kBasis] > 0 ? options[kBasis] : kDefaultEigenvectors);
  const auto softmax = std::make_shared<const Softmax>(basis.softmax(pilot.softmax->kernels()));
  // Each fit starts from the last that converged, and the first from the pilot.
  Coefficients start = softmax->project(pilot.softmax->log_weights(pilot.mode.theta));
  std::vector<Model> models;
  for (const Penalties penalties : candidates(options)) {
    Model& model = models.emplace_back(
        Model{softmax, basis.prior(penalties), {{}, start}, basis.sizes(), penalties});
    const MixtureTask task = model.task(observations, kModeTolerance, true);
    backend.maximise({&task, 1});
    if (model.mode.converged) start = model.mode.theta;
  }
  PenalisedFits fits{*std::ranges::min_element(models, {}, aic)};
  for (const Model& model : models) {
    const auto next_to_best = [&](std::size_t side) {
      return std::abs(std::log10(model.penalties[side] / fits.best.penalties[side])) < 1.5;
    };
    fits.incomplete |= !model.mode.converged && next_to_best(0) && next_to_best(1);
    if (models.size() > 1 && aic(model) < aic(fits.best) + thresholds::kAicAsGood)
      fits.near_best_weights.push_back(model.weights());
  }
  return fits;
}

}  // namespace censtau::core
