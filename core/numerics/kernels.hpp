// The heavy dense products, dispatched at run time: a portable build leaves Eigen on SSE2, and a
// BLAS would bring threads of its own that do not survive fork(). bench/dense.cpp times them, and
// the factorisation built on them, beside Eigen's own.
#pragma once

#include <censtau/censtau.h>

#include <algorithm>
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

/// The entries of a row outside which it is 0.
struct Band {
  void cover(Band other) {
    if (other.end > 0)
      *this = {end > 0 ? std::min(begin, other.begin) : other.begin, std::max(end, other.end)};
  }

  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

/// Where a row's band is held, among others end to end. The band is whole vectors.
struct PackedRow {
  std::size_t start;
  Band band;
};

/// Sums of terms: sum i holds terms[starts[i]] to terms[starts[i + 1] - 1].
struct TermSums {
  std::size_t count;
  const std::uint32_t* starts;
  const RowPair* terms;
  std::uint32_t first_x;  // The x of the first row of the table that x indexes.
  const double* y;
  const PackedRow* y_rows;
  std::size_t width;  // Of the table's rows.
};

struct DenseKernels {
  std::uint32_t lanes;
  void (*multiply_add)(const Product& product);
  /// out[i] = the sum over its terms of table[x] . y[y]
  void (*dot_terms)(const TermSums& sums, const double* table, double* out);
  /// table[x] += factor[i] y[y], for each term of each sum i
  void (*spread_terms)(const TermSums& sums, const double* factor, double* table);
  /// The table's entry (k, j) += x[k] y[j], within both bands.
  void (*add_outer)(const double* x, Band x_band, const double* y, Band y_band, double* table,
                    std::size_t stride);
  /// Returns the weighted sum of the values' logarithms, and leaves each weight over its value.
  double (*sum_logarithms)(const double* weights, double* values, std::size_t count);
  /// Each of whole padded rows' values becomes exp(max(value - shift, lowest)).
  void (*exponentiate)(double* values, std::size_t count, double shift, double lowest);
};

const DenseKernels& dense_kernels(censtau_simd simd);

/// The same, but its products do not fuse their multiplications and additions. That makes them, and
/// Cholesky's factors, the same to the bit with every instruction set.
const DenseKernels& unfused_kernels(censtau_simd simd);

}  // namespace censtau::core
