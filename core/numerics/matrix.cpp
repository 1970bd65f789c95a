#include "core/numerics/matrix.hpp"

#include <numeric>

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

std::vector<Band> bands_of(const Matrix& table) {
  std::vector<Band> bands(table.rows());
  for (std::size_t r = 0; r < table.rows(); ++r) {
    auto& [begin, end] = bands[r];
    for (end = static_cast<std::uint32_t>(table.columns()); end > 0 && table(r, end - 1) == 0;)
      --end;
    while (begin < end && table(r, begin) == 0) ++begin;
  }
  return bands;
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
