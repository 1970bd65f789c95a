#include "core/regression/small_algebra.hpp"

#include <Eigen/Cholesky>

#include <optional>
#include <stdexcept>

namespace censtau::core {
namespace {

std::optional<Square> shifted_root(Square a, double shift) {
  a.diagonal().array() += shift;
  const Eigen::LLT<Square> factor(a);
  if (factor.info() != Eigen::Success) return std::nullopt;
  a = factor.matrixL();
  return a.allFinite() ? std::optional(std::move(a)) : std::nullopt;
}

}  // namespace

Square scaled_identity(std::size_t size, double value) {
  const auto side = static_cast<Eigen::Index>(size);
  return value * Square::Identity(side, side);
}

Vector times(const Square& a, std::span<const double> x) {
  Vector product(a.rows());
  as_vector(product) = a.lazyProduct(as_const_vector(x));
  return product;
}

Square times(const Square& a, const Square& b) { return a.lazyProduct(b); }

Square sandwich(const Square& a, const Square& b) { return times(times(a, b), a.transpose()); }

bool eigenvalues_exceed(const Square& a, double least) {
  return shifted_root(a, -least).has_value();
}

Square lower_root(const Square& a, double ridge) {
  for (int attempt = 0; attempt < 700; ++attempt, ridge *= 10) {
    if (std::optional<Square> root = shifted_root(a, ridge)) return *root;
  }
  throw std::domain_error("a regression's matrix is not finite");
}

Vector solve_by_root(const Square& root, std::span<const double> right_side) {
  Eigen::VectorXd x = as_const_vector(right_side);
  root.triangularView<Eigen::Lower>().solveInPlace(x);
  root.transpose().triangularView<Eigen::Upper>().solveInPlace(x);
  return {x.begin(), x.end()};
}

Square inverse_by_root(const Square& root) {
  Square inverse = Square::Identity(root.rows(), root.rows());
  for (Eigen::Index i = 0; i < root.rows(); ++i)
    inverse.row(i) = as_const_vector(solve_by_root(root, row_of(inverse, i)));
  return inverse;
}

}  // namespace censtau::core
