#include "core/smooth/grid.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>

#include "core/support/distributions.hpp"

namespace censtau::core {

Grid::Grid(std::size_t size)
    : points_(size), vectors_(size, size), roughness_(size, 0.0), exceeds_(size, size) {
  using Eigen::Index;
  const auto k = static_cast<Index>(size);
  const Eigen::VectorXd points = Eigen::VectorXd::LinSpaced(k, -kGridEdge, kGridEdge);
  std::copy(points.begin(), points.end(), points_.begin());

  Eigen::MatrixXd polynomials(k, 3);
  polynomials << Eigen::VectorXd::Ones(k), points,
      points.array().square() - points.array().square().mean();
  polynomials.colwise().normalize();
  Eigen::MatrixXd differences = Eigen::MatrixXd::Zero(k - 3, k);
  for (Index i = 0; i + 3 < k; ++i) differences.row(i).segment(i, 4) << -1, 3, -3, 1;
  // Moving the polynomials below 0 keeps them apart from the smoothest of the rest.
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      differences.transpose() * differences - polynomials * polynomials.transpose());

  for (std::size_t j = 0; j < size; ++j) {
    const auto column = static_cast<Index>(j);
    const Eigen::VectorXd vector =
        j < 3 ? Eigen::VectorXd(polynomials.col(column)) : solver.eigenvectors().col(column);
    if (j >= 3) roughness_[j] = (differences * vector).squaredNorm();
    for (std::size_t i = 0; i < size; ++i) {
      vectors_(i, j) = vector[static_cast<Index>(i)];
      exceeds_(i, j) = normal_cdf((points_[i] - points_[j]) / (std::numbers::sqrt2 * sd()));
    }
  }
}

void Grid::add_components(double low, double high, double factor, double* out, double width) const {
  // Further out a Gaussian adds nothing, and the likelihood skips what is 0.
  constexpr double kReach = 7;
  const auto tail = [](double z) { return std::abs(z) > kReach ? std::copysign(kReach, z) : z; };
  for (std::size_t i = 0; i < size(); ++i) {
    const double from = (low - points_[i]) / width;
    const double to = (high - points_[i]) / width;
    if (from > kReach || to < -kReach) continue;
    if (from < -kReach && to > kReach) {
      out[i] += factor;
    } else if (to - from < 1e-5) {
      out[i] += factor * normal_density((from + to) / 2) * (low == high ? 1 / width : to - from);
    } else {
      out[i] += factor * normal_between(tail(from), tail(to));
    }
  }
}

Matrix Grid::basis(std::size_t count) const {
  Matrix first(size(), count);
  for (std::size_t i = 0; i < size(); ++i) std::copy_n(vectors_.row(i), count, first.row(i));
  return first;
}

double Grid::differences(std::size_t vector, int order) const {
  std::vector<double> values(size());
  for (std::size_t i = 0; i < size(); ++i) values[i] = vectors_(i, vector);
  for (int pass = 0; pass < order; ++pass)
    std::adjacent_difference(values.begin(), values.end(), values.begin());
  return std::inner_product(values.begin() + order, values.end(), values.begin() + order, 0.0);
}

double Grid::leading(std::size_t degree) const {
  const auto at = [&](std::size_t i) { return vectors_(i, degree); };
  if (degree == 0) return at(0);
  if (degree == 1) return (at(1) - at(0)) / spacing();
  return (at(2) - 2 * at(1) + at(0)) / (2 * spacing() * spacing());
}

}  // namespace censtau::core
