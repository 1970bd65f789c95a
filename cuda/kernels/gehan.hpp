#pragma once

#include <cstdint>

#include "core/shared/gehan.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

/// A batch of evaluations. Arrays with a part for each vector hold one part after another.
struct GehanBatch {
  std::size_t subjects;
  std::size_t terms;
  const double* left;
  const double* right;
  const double* covariates;
  const double* weights;

  std::size_t vectors;
  const double* coefficients;
  const std::uint32_t* weight_index;

  /// These two have an entry for each vector and subject. A fitted value is later overwritten by
  /// the loss's derivative in it.
  double* fitted;
  double* losses;
  /// These three have an entry for each vector and each of the 2n ends of the residuals.
  std::uint64_t* keys;
  std::uint32_t* items;
  std::uint32_t* places;
  /// Each vector has 2n + 1 prefix sums of the weights of left ends, and then as many of right
  /// ends.
  double* running;
  /// This is indexed by vector, output and strand.
  double* strands;
  double* results;
};

inline std::size_t strand_count(std::size_t subjects) {
  return (subjects + shared::kStrandBlock - 1) / shared::kStrandBlock * shared::kStrands;
}

void evaluate_gehan(const Stream& stream, const GehanBatch& batch);

}  // namespace censtau::cuda
