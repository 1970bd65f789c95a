// The penalised minimum over some of the terms, where only some pairs may change their order. It is
// Mehrotra's predictor-corrector interior-point method, on a program reduced as by Portnoy and
// Koenker (1997).
#pragma once

#include "core/estimators/lasso/near_pairs.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

struct ReducedProblem {
  Matrix covariates;  // One row for each subject.
  LinearLoss far;     // The loss of the pairs whose order is taken as fixed.
  std::vector<NearPair> near;
  std::vector<std::uint32_t> by_residual;  // The subjects, in order at the start.
  double width;  // The most by which a near pair's residuals differ at the start.
  Penalty penalty;
  double tolerance;  // The gap that is wanted in the whole problem's objective.
};

struct ReducedSolution {
  Vector coefficients;
  /// A lower bound on the whole loss: the far pairs, plus each near pair times its dual variable.
  LinearLoss tangent;
};

ReducedSolution solve_reduced(const ReducedProblem& problem, Vector start,
                              const DenseKernels& kernels, Workers& workers);

}  // namespace censtau::core
