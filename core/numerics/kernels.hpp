// The heavy dense products, dispatched at run time: a portable build leaves Eigen on SSE2, and a
// BLAS would bring threads of its own that do not survive fork(). bench/dense.cpp times them, and
// the factorisation built on them, beside Eigen's own.
#pragma once

#include <censtau/censtau.h>

#include <cstddef>
#include <cstdint>

namespace censtau::core {

/// The kernels work on rows whose length is a multiple of this.
inline constexpr std::size_t kRowPadding = 8;

/// c += a b, where b and c are stored by rows and a has any strides.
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
  bool lower_only = false;  // May skip what lies above c's diagonal.
};

/// A row of one table and a row of another.
struct RowPair {
  std::uint32_t x;
  std::uint32_t y;
};

/// Sums of terms: sum i holds terms[starts[i]] to terms[starts[i + 1] - 1].
struct TermSums {
  std::size_t count;
  const std::uint32_t* starts;
  const RowPair* terms;
  std::uint32_t first_x;  // The x of the first row of the table that x indexes.
  const double* y;
  std::size_t width;
};

struct DenseKernels {
  void (*multiply_add)(const Product& product);
  /// out[i] = the sum over its terms of table[x] . y[y]
  void (*dot_terms)(const TermSums& sums, const double* table, double* out);
  /// table[x] += factor[i] y[y], for each term of each sum i
  void (*spread_terms)(const TermSums& sums, const double* factor, double* table);
  /// out[i] = factor[i] times the sum over its terms of blocks[x], each row multiplied by y[y]
  void (*mask_terms)(const TermSums& sums, const double* factor, const double* blocks,
                     std::size_t block_rows, double* out);
};

const DenseKernels& dense_kernels(censtau_simd simd);

/// The same, but its products do not fuse their multiplications and additions. That makes them, and
/// Cholesky's factors, the same to the bit with every instruction set.
const DenseKernels& unfused_kernels(censtau_simd simd);

}  // namespace censtau::core
