// Chooses what the user left open: the grid's size, the basis and the two penalties.
#pragma once

#include <functional>
#include <memory>

#include "core/smooth/options.hpp"
#include "core/smooth/solver.hpp"

namespace censtau::core {

/// AIC's penalties suit the density. An average over it, such as tau, is better with lighter ones.
enum class Smoothing { kByAic, kLighter };

struct SmoothProblem {
  /// The observations on grids of the given sizes.
  std::function<Observations(Sizes)> observe;
  std::span<const double> weights;
  Smoothing smoothing;
  const Options& options;
  const DenseKernels& kernels;
  Evaluations evaluations;
};

struct SmoothFit {
  std::shared_ptr<const Observations> observations;
  std::shared_ptr<const Likelihood> likelihood;
  Model model;
  Fit fit;                  // Unconverged only if every candidate was.
  Penalties aic_penalties;  // The fit's own may be lighter.
  /// The weights of the other fits that AIC cannot tell from its best.
  std::vector<Matrix> rivals{};
  /// Whether a fit that failed to converge might have been the one to choose.
  bool search_cut_short = false;
  /// Whether the fit met only the search's loose tolerance, and not the final one.
  bool unpolished = false;
  /// Whether the association is too strong for the grid to show in full.
  bool grid_too_coarse = false;
};

SmoothFit fit_smooth(const SmoothProblem& problem);

}  // namespace censtau::core
