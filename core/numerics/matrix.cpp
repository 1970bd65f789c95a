#include "core/numerics/matrix.hpp"

namespace censtau::core {

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  result.view() = view().transpose();
  return result;
}

Matrix& Matrix::operator+=(const Matrix& other) {
  as_vector(flat()) += as_const_vector(other.flat());
  return *this;
}

double inner(const Matrix& a, const Matrix& b) {
  return as_const_vector(a.flat()).dot(as_const_vector(b.flat()));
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
