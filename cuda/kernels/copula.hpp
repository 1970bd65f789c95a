#pragma once

#include "core/shared/copula_likelihood.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

/// A batch of evaluations. Arrays with a part for each vector hold one part after another.
struct CopulaBatch {
  shared::CopulaView view;
  shared::CopulaShape shape;
  std::size_t width;
  std::size_t blocks;
  const double* weights;

  std::size_t vectors;
  const double* coefficients;
  const std::uint32_t* which;

  double* sums;     // For each vector, sum and subject.
  double* partial;  // For each vector, output and block.
  double* out;
};

void evaluate_copula(const Stream& stream, const CopulaBatch& batch);

}  // namespace censtau::cuda
