// Cholesky's factors, and the diagonals of their inverses, for a batch of matrices of any sizes.
#pragma once

#include "cuda/memory.hpp"

namespace censtau::cuda {

/// An upper triangle, row by row.
struct Triangle {
  std::size_t size;
  const double* in;
  /// Without `scratch`, its factor, which is not finite if there is none. With it, `in`
  /// is a factor U, and this gets the diagonal of the inverse of U' U.
  double* out;
  double* scratch;
};

void factor_triangles(const Stream& stream, const Triangle* triangles, std::size_t count);

}  // namespace censtau::cuda
