// The penalised minimum over some of the terms, where only some pairs may change their order:
// Mehrotra's predictor and corrector on the reduced program of Portnoy and Koenker (1997).
#pragma once

#include "core/estimators/lasso/near_pairs.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

struct ReducedProblem {
  Matrix covariates;  // A row a subject.
  LinearLoss far;
  std::vector<NearPair> near;
  double width;  // How near those are.
  Penalty penalty;
  double tolerance;  // Of the whole problem's objective.
};

struct ReducedSolution {
  Vector coefficients;
  /// The far pairs, and each near one by the share of it that counts at the minimum.
  LinearLoss tangent;
};

ReducedSolution solve_reduced(const ReducedProblem& problem, Vector start,
                              const DenseKernels& kernels, Workers& workers);

}  // namespace censtau::core
