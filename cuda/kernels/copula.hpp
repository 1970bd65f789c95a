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
  const std::uint32_t* weight_index;

  double* sums;     // This is indexed by vector, shared::SubjectSum and subject.
  double* partial;  // This is indexed by vector, output and block.
  double* results;
};

void evaluate_copula(const Stream& stream, const CopulaBatch& batch);

}  // namespace censtau::cuda
