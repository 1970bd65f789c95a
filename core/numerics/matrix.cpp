#include "core/numerics/matrix.hpp"

#include <numeric>

namespace censtau::core {

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  for (std::size_t i = 0; i < rows_; ++i) {
    for (std::size_t j = 0; j < columns_; ++j) result(j, i) = (*this)(i, j);
  }
  return result;
}

Matrix& Matrix::operator+=(const Matrix& other) {
  for (std::size_t i = 0; i < values_.size(); ++i) values_[i] += other.values_[i];
  return *this;
}

double inner(const Matrix& a, const Matrix& b) {
  return std::inner_product(a.flat().begin(), a.flat().end(), b.flat().begin(), 0.0);
}

Matrix times(const DenseKernels& kernels, const Matrix& a, const Matrix& b) {
  Matrix c(a.rows(), b.columns());
  kernels.multiply_add({a.rows(), b.stride(), b.rows(), a.row(0), a.stride(), 1, b.row(0),
                        b.stride(), c.row(0), c.stride()});
  return c;
}

Matrix transposed_times(const DenseKernels& kernels, const Matrix& a, const Matrix& b) {
  Matrix c(a.columns(), b.columns());
  kernels.multiply_add({a.columns(), b.stride(), b.rows(), a.row(0), 1, a.stride(), b.row(0),
                        b.stride(), c.row(0), c.stride()});
  return c;
}

}  // namespace censtau::core
