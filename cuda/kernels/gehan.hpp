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
  const std::uint32_t* which;

  double* fitted;       // For each vector and subject; then the subjects' slopes.
  double* losses;       // Likewise.
  std::uint64_t* keys;  // For each vector and each of the 2n ends; these four likewise.
  std::uint32_t* items;
  std::uint32_t* places;
  double* running;  // Two more than twice as long.
  double* strands;  // For each vector, output and strand.
  double* out;
};

inline std::size_t strand_count(std::size_t subjects) {
  return (subjects + shared::kStrandBlock - 1) / shared::kStrandBlock * shared::kStrands;
}

void evaluate_gehan(const Stream& stream, const GehanBatch& batch);

}  // namespace censtau::cuda
