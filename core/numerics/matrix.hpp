#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "core/numerics/kernels.hpp"
#include "core/support/buffer.hpp"

namespace censtau::core {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::Map<Eigen::VectorXd> as_vector(std::span<double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}
inline Eigen::Map<const Eigen::VectorXd> as_const_vector(std::span<const double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

/// Storage for an Eigen matrix that the dispatched kernels can work on too: by rows, each padded
/// with zeros to the length that the kernels need.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns) { reset(rows, columns); }
  /// Takes over rows that are padded already.
  Matrix(std::size_t columns, Buffer<double>&& padded_rows) {
    reshape(0, columns);
    values_ = std::move(padded_rows);
    rows_ = values_.size() / stride_;
  }

  /// Resizes the matrix and fills it with zeros, reusing its memory where that is enough.
  void reset(std::size_t rows, std::size_t columns) {
    reshape(rows, columns);
    std::fill(values_.begin(), values_.end(), 0.0);
  }
  /// Resizes it without clearing it. The caller must write every entry, and the padding.
  void reshape(std::size_t rows, std::size_t columns) {
    rows_ = rows;
    columns_ = columns;
    stride_ = (columns + kRowPadding - 1) / kRowPadding * kRowPadding;
    values_.resize(rows * stride_);
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t stride() const { return stride_; }

  double& operator()(std::size_t i, std::size_t j) { return values_[i * stride_ + j]; }
  double operator()(std::size_t i, std::size_t j) const { return values_[i * stride_ + j]; }
  double* row(std::size_t i) { return values_.data() + i * stride_; }
  [[nodiscard]] const double* row(std::size_t i) const { return values_.data() + i * stride_; }
  /// Every entry, with the padding.
  std::span<double> flat() { return values_; }
  [[nodiscard]] std::span<const double> flat() const { return values_; }

  using View = Eigen::Map<RowMajor, Eigen::Unaligned, Eigen::OuterStride<>>;
  using ConstView = Eigen::Map<const RowMajor, Eigen::Unaligned, Eigen::OuterStride<>>;
  View view() { return viewed<View>(values_.data()); }
  [[nodiscard]] ConstView view() const { return viewed<ConstView>(values_.data()); }

  [[nodiscard]] Matrix transposed() const;
  Matrix& operator+=(const Matrix& other);

 private:
  template <class Map, class Pointer>
  Map viewed(Pointer first) const {
    return {first, static_cast<Eigen::Index>(rows_), static_cast<Eigen::Index>(columns_),
            Eigen::OuterStride<>(static_cast<Eigen::Index>(stride_))};
  }

  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::size_t stride_ = 0;
  Buffer<double> values_;
};

/// The sum of the products of the entries.
double inner(const Matrix& a, const Matrix& b);

/// These return the products a b and a' b.
Matrix times(const DenseKernels& kernels, const Matrix& a, const Matrix& b);
Matrix transposed_times(const DenseKernels& kernels, const Matrix& a, const Matrix& b);

}  // namespace censtau::core
