#include "core/smooth/measures.hpp"

#include <algorithm>
#include <array>

#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

std::array<Matrix, 2> margins_of(const Matrix& c) {
  std::array margins{Matrix(c.rows(), 1), Matrix(c.columns(), 1)};
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (std::size_t j = 0; j < c.columns(); ++j) {
      margins[0](i, 0) += c(i, j);
      margins[1](j, 0) += c(i, j);
    }
  }
  return margins;
}

// tau = 4 sum(c o (F c G')) - 1. Its slope has F' c G too, which follows from F + F' being all
// ones.
Functional kendall(const DenseKernels& kernels, const Matrix& f, const Matrix& g, const Matrix& c) {
  Matrix slope = times(kernels, times(kernels, f, c), g.transposed());
  const double value = 4 * inner(c, slope) - 1;
  const auto [x_margin, y_margin] = margins_of(c);
  const Eigen::VectorXd u = f.view().lazyProduct(x_margin.view());
  const Eigen::VectorXd v = g.view().lazyProduct(y_margin.view());
  for (Eigen::Index i = 0; i < u.size(); ++i)
    slope.view().row(i) =
        4 * (2 * slope.view().row(i).array() + (1 - u[i]) - v.transpose().array());
  return {value, std::move(slope)};
}

// rho = 12 u' c v - 3, where u = F c1 and v = G c2 are the mean grades of the Gaussians.
Functional spearman(const DenseKernels& kernels, const Matrix& f, const Matrix& g,
                    const Matrix& c) {
  const auto [x_margin, y_margin] = margins_of(c);
  const Matrix u = times(kernels, f, x_margin);
  const Matrix v = times(kernels, g, y_margin);
  const Matrix c_v = times(kernels, c, v);
  const Matrix through_u = transposed_times(kernels, f, c_v);
  const Matrix through_v = transposed_times(kernels, g, transposed_times(kernels, c, u));
  Matrix slope(c.rows(), c.columns());
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (std::size_t j = 0; j < c.columns(); ++j) {
      slope(i, j) = 12 * (u(i, 0) * v(j, 0) + through_u(i, 0) + through_v(j, 0));
    }
  }
  return {12 * inner(u, c_v) - 3, std::move(slope)};
}

}  // namespace

Association::Association(const Model& model, censtau_measure measure, const Window& window,
                         bool first_inside)
    : x_grid_(&model.x_grid()),
      y_grid_(&model.y_grid()),
      kernels_(&model.kernels()),
      measure_(measure) {
  if (!window.is_whole())
    axes_ = {within(*x_grid_, window.x, first_inside), within(*y_grid_, window.y, false)};
}

// Draw i is after draw j if it is inside the window and the larger, or if it alone is above.
Association::Axis Association::within(const Grid& grid, Bounds bounds, bool drops_above) {
  constexpr double kReach = 7;  // Standard deviations.
  constexpr std::array kNodes{-0.7745966692414834, 0.0, 0.7745966692414834};
  constexpr std::array kWeights{5.0 / 9, 8.0 / 9, 5.0 / 9};
  const std::size_t k = grid.size();
  const double sd = grid.sd();
  Axis axis{Matrix(k, k), Matrix(k, k), Matrix(k, 2)};
  for (std::size_t i = 0; i < k; ++i) {
    axis.outside(i, 0) = normal_cdf((bounds.low - grid.point(i)) / sd);
    axis.outside(i, 1) = normal_cdf((grid.point(i) - bounds.high) / sd);
  }
  const double edge = kGridEdge + kReach * sd;
  const double from = std::clamp(bounds.low, -edge, edge);
  const double length = std::clamp(bounds.high, -edge, edge) - from;
  const auto panels = static_cast<std::size_t>(std::ceil(2 * length / sd));
  Matrix after(k, k);
  std::vector<double> below(k);
  for (std::size_t node = 0; node < 3 * panels; ++node) {
    const double width = length / static_cast<double>(panels);
    const std::size_t panel = node / 3;
    const double at = from + width * (static_cast<double>(panel) + (1 + kNodes[node % 3]) / 2);
    for (std::size_t j = 0; j < k; ++j) below[j] = normal_cdf((at - grid.point(j)) / sd);
    for (std::size_t i = 0; i < k; ++i) {
      const double z = (at - grid.point(i)) / sd;
      if (std::abs(z) > kReach) continue;
      const double mass = kWeights[node % 3] * width / 2 * normal_density(z) / sd;
      for (std::size_t j = 0; j < k; ++j) after(i, j) += mass * below[j];
    }
  }
  for (std::size_t i = 0; i < k && !drops_above; ++i) {
    for (std::size_t j = 0; j < k; ++j)
      after(i, j) += axis.outside(i, 1) * (1 - axis.outside(j, 1));
  }
  axis.order.view() = after.view() - after.view().transpose();
  axis.ordered.view() = after.view() + after.view().transpose();
  return axis;
}

// sum(c o (F c G')), where F and G are both symmetric or both antisymmetric.
Functional Association::over_pairs(const Matrix& c, Matrix Axis::*table) const {
  Matrix slope =
      times(*kernels_, times(*kernels_, axes_[0].*table, c), (axes_[1].*table).transposed());
  const double value = inner(c, slope);
  for (double& entry : slope.flat()) entry *= 2;
  return {value, std::move(slope)};
}

double Association::usable(const Matrix& c) const {
  return windowed() ? over_pairs(c, &Axis::ordered).value : 1;
}

// Mid-ranks' scores have the variance (1 - below^3 - above^3) / 3.
Functional Association::window_rho(const Matrix& c) const {
  Functional rho = spearman(*kernels_, axes_[0].order, axes_[1].order, c);
  const double product = rho.value + 3;
  const std::array<Matrix, 2> margins = margins_of(c);
  std::array<Matrix, 2> shrinking;  // The derivative of half the log of each variance.
  double variances = 1;
  for (const std::size_t axis : {0, 1}) {
    Matrix outside = transposed_times(*kernels_, axes_[axis].outside, margins[axis]);
    const double variance = 1 - std::pow(outside(0, 0), 3) - std::pow(outside(1, 0), 3);
    for (const std::size_t side : {0, 1}) outside(side, 0) *= -1.5 * outside(side, 0) / variance;
    shrinking[axis] = times(*kernels_, axes_[axis].outside, outside);
    variances *= variance;
  }
  const double scale = 4 * std::sqrt(variances);
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (std::size_t j = 0; j < c.columns(); ++j)
      rho.by_weight(i, j) =
          (rho.by_weight(i, j) - product * (shrinking[0](i, 0) + shrinking[1](j, 0))) / scale;
  }
  rho.value = product / scale;
  return rho;
}

Functional Association::operator()(const Matrix& c) const {
  const bool rho = measure_ == CENSTAU_MEASURE_RHO;
  if (!windowed())
    return (rho ? spearman : kendall)(*kernels_, x_grid_->exceeds(), y_grid_->exceeds(), c);
  if (rho) return window_rho(c);
  Functional tau = over_pairs(c, &Axis::order);
  const Functional pairs = over_pairs(c, &Axis::ordered);
  tau.value /= pairs.value;
  tau.by_weight.view() = (tau.by_weight.view() - tau.value * pairs.by_weight.view()) / pairs.value;
  return tau;
}

}  // namespace censtau::core
