// The heavy dense products, dispatched at run time: a portable build leaves Eigen on SSE2, and a
// BLAS would bring threads of its own that do not survive fork(). bench/dense.cpp times them, and
// the factorisation built on them, beside Eigen's own.
#pragma once

#include <censtau/censtau.h>

#include <cstddef>

#include "core/shared/mixture.hpp"

namespace censtau::core {

/// The kernels work on rows whose length is a multiple of this.
inline constexpr std::size_t kRowPadding = 8;

/// The operands of c += a b, where b and c are stored by rows and a has any strides.
struct Product {
  std::size_t rows;
  std::size_t columns;
  std::size_t depth;
  const double* a;
  std::size_t a_row_stride;
  std::size_t a_depth_stride;
  const double* b;
  std::size_t b_stride;
  double* c;
  std::size_t c_stride;
  /// If set, the entries above c's diagonal may be skipped.
  bool lower_only = false;
  /// If set, the product replaces c and is not added to it.
  bool overwrites = false;
};

struct DenseKernels {
  void (*multiply_add)(const Product& product);
  /// Writes the basis functions' combination with the padded coefficients theta, on their grid.
  void (*combine_basis)(const shared::BasisView& basis, const double* theta, double* on_grid,
                        std::size_t stride);
  /// This is the transpose of combine_basis: it writes each basis function's inner product with the
  /// table. `sums` is padded.
  void (*project_on_basis)(const shared::BasisView& basis, const double* on_grid,
                           std::size_t stride, double* sums);
  /// Turns a table of log weights into weights that add up to 1.
  void (*softmax)(double* table, std::size_t rows, std::size_t columns, std::size_t stride);
};

const DenseKernels& dense_kernels(censtau_simd simd);

/// These kernels' products do not fuse their multiplications and additions. That makes them, and
/// Cholesky's factors, the same to the bit with every instruction set.
const DenseKernels& unfused_kernels(censtau_simd simd);

}  // namespace censtau::core
