#include "core/smooth/model.hpp"

#include <algorithm>
#include <cmath>

#include "core/data/times.hpp"

namespace censtau::core {

Model::Model(const Grid& x, const Grid& y, Sizes basis, const DenseKernels& kernels)
    : Softmax(x.basis(std::min(basis[0], x.size())), y.basis(std::min(basis[1], y.size())),
              kernels),
      x_grid_(&x),
      y_grid_(&y) {}

namespace {

/// The products of each two columns, the second of which is not after the first.
Matrix column_products(const Matrix& basis) {
  Matrix products(basis.rows(), basis.columns() * (basis.columns() + 1) / 2);
  for (std::size_t k = 0; k < basis.rows(); ++k) {
    for (std::size_t a = 0, place = 0; a < basis.columns(); ++a) {
      for (std::size_t b = 0; b <= a; ++b) products(k, place++) = basis(k, a) * basis(k, b);
    }
  }
  return products;
}

}  // namespace

void Model::add_spread(const Matrix& c, const Matrix& amounts, Matrix& lower) const {
  const std::size_t down = basis()[1];
  const Matrix products = transposed_times(kernels(), column_products(x_basis()),
                                           times(kernels(), amounts, column_products(y_basis())));
  const Coefficients mean = project(c);
  Coefficients total = project(amounts);
  as_vector(total) -= as_const_vector(amounts.flat()).sum() / 2 * as_const_vector(mean);
  const auto place = [](std::size_t a, std::size_t b) {
    return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
  };
  for (std::size_t i = 0; i < size(); ++i) {
    double* row = lower.row(i);
    for (std::size_t a = 0; a <= i / down; ++a) {
      const double* own = products.row(place(i / down, a));
      for (std::size_t b = 0; b < down; ++b) row[a * down + b] += own[place(i % down, b)];
    }
    for (std::size_t j = 0; j <= i; ++j) row[j] -= total[i] * mean[j] + mean[i] * total[j];
  }
}

Matrix Model::push_forward(const Matrix& c, const Coefficients& direction) const {
  return through_softmax(c, expand(direction));
}

Coefficients Model::pull_back(const Matrix& c, Matrix by_weight) const {
  return project(through_softmax(c, std::move(by_weight)));
}

std::vector<double> Model::precision(Penalties penalties) const {
  const auto [across, down] = basis();
  std::vector<double> diagonal(size());
  for (std::size_t a = 0; a < across; ++a) {
    for (std::size_t b = 0; b < down; ++b) {
      diagonal[a * down + b] =
          penalties[0] * x_grid_->roughness(a) + penalties[1] * y_grid_->roughness(b);
    }
  }
  // Third differences leave x^a y^b free for a, b <= 2, and where censoring hides a corner those
  // terms run off to infinity. A wide prior holds them; its scale is the sharpest ridge that the
  // grid can show.
  const double sharpest = 1 / (x_grid_->sd() * y_grid_->sd());
  for (std::size_t a = 0; a < 3; ++a) {
    for (std::size_t b = 0; b < 3; ++b) {
      const double sd = sharpest * (a + b <= 2 ? 2 : a + b == 3 ? 0.05 : 0.01);
      diagonal[a * down + b] = std::pow(x_grid_->leading(a) * y_grid_->leading(b) / sd, 2);
    }
  }
  // Those beyond a quadratic also pay for their mixed third differences, a tenth as much as in a
  // thin-plate spline, so that the stiffest fit is a bivariate normal.
  const double mixed = 0.3 * std::sqrt(penalties[0] * penalties[1]);
  for (std::size_t a = 1; a < 3; ++a) {
    for (std::size_t b = 1; b < 3; ++b) {
      diagonal[a * down + b] += mixed * (x_grid_->differences(a, 2) * y_grid_->differences(b, 1) +
                                         x_grid_->differences(a, 1) * y_grid_->differences(b, 2));
    }
  }
  diagonal[0] = 1;  // The constant, which the softmax ignores.
  return diagonal;
}

Coefficients Model::normal(double correlation) const {
  const double x_variance = std::max(0.1, 1 - x_grid_->sd() * x_grid_->sd());
  const double y_variance = std::max(0.1, 1 - y_grid_->sd() * y_grid_->sd());
  const double most = std::sqrt(x_variance * y_variance) * (1 - x_grid_->sd() * y_grid_->sd() / 2);
  const double covariance = most > 0 ? std::clamp(correlation, -most, most) : 0;
  const double determinant = x_variance * y_variance - covariance * covariance;
  Matrix log_weights(x_grid_->size(), y_grid_->size());
  for (std::size_t i = 0; i < log_weights.rows(); ++i) {
    for (std::size_t j = 0; j < log_weights.columns(); ++j) {
      const double x = x_grid_->point(i);
      const double y = y_grid_->point(j);
      log_weights(i, j) =
          -(y_variance * x * x - 2 * covariance * x * y + x_variance * y * y) / (2 * determinant);
    }
  }
  Coefficients theta = project(log_weights);
  theta[0] = 0;
  return theta;
}

Coefficients Model::adopt(const Coefficients& theta, Sizes other) const {
  const auto [across, down] = basis();
  Coefficients own(size(), 0.0);
  for (std::size_t a = 0; a < std::min(across, other[0]); ++a) {
    std::copy_n(&theta[a * other[1]], std::min(down, other[1]), &own[a * down]);
  }
  return own;
}

}  // namespace censtau::core
