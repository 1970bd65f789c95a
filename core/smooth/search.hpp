// Chooses what the user left open: the grid's size, the basis and the two penalties.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/smooth/solver.hpp"

namespace censtau::core {

struct SmoothProblem {
  /// The observations on grids of the given sizes.
  std::function<Observations(Sizes)> observe;
  std::span<const double> weights;
  const censtau_options& options;
  const DenseKernels& kernels;
  Workers& workers;
};

/// A pair of penalties that was tried and converged.
struct Candidate {
  double aic;
  double value;  // Of the options' measure.
};

struct SmoothFit {
  std::shared_ptr<const Observations> observations;
  Model model;
  Fit fit;  // Unconverged only if every candidate was.
  std::vector<Candidate> candidates;
  /// Whether a fit that failed to converge might have been the one to choose.
  bool search_cut_short = false;
  /// Whether the association is too strong for the grid to show in full.
  bool grid_too_coarse = false;
};

SmoothFit fit_smooth(const SmoothProblem& problem);

}  // namespace censtau::core
