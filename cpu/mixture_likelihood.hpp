// One mixture's log-likelihood and its derivatives on the CPU, and Newton's method on them.
//
// Let c be the mixture's weights on the grid, f the basis functions, m their means under c, and w
// the case weights. Let x and y be the probabilities of an observation's two intervals under each
// component. Since c = softmax(f' theta), dc / dtheta = c (f - m). With sums over the grid,
//   likelihood  L = sum(x c y),
//   score       s = sum(x c y f) / L - m.
// A grid point's surplus is its posterior number of subjects (the E-step of EM) less its expected
// number. With sum_i over the observations,
//   surplus  = sum_i(w x c y / L) - c sum_i(w),
//   gradient = sum(surplus f),
//   -Hessian = sum_i(w s s') - sum(surplus (f - m) (f - m)').
// shared::kLeastLikelihood is added to each L before it is divided by or its logarithm is taken.
// tests/parity/cpu_test.cpp checks the derivatives against their definitions.
#pragma once

#include <vector>

#include "core/backend/mixture.hpp"
#include "core/support/workers.hpp"
#include "cpu/mixture_plan.hpp"

namespace censtau::cpu {

/// All the memory of a fit. The next fit uses it again, and nothing is allocated during one.
struct MixtureWorkspace {
  /// A large fit's pieces are dealt to several parts, which threads take. Their number depends on
  /// the data alone, and their sums are added in order, so the threads do not change the result.
  struct Part {
    double log_likelihood = 0;
    core::Matrix gradient_in_c;
    core::Matrix information;   // This holds the lower triangle of sum_i(w s s').
    core::Matrix block_rows;    // This holds a block's x' c, and later its sums of w y / L.
    core::Matrix block_scores;  // This holds a block's x' (c f).
    core::Matrix scores;        // This holds sqrt(w) s for a piece's observations.
  };

  MixturePlan plan;
  std::vector<Part> parts;
  core::Buffer<double> newton_arrays;
  core::Buffer<double> transposed_weights;
  core::Buffer<double> likelihoods;
  core::Buffer<double> basis_means;
  core::Matrix c;
  core::Matrix surplus;
  core::Matrix weighted_basis;  // This holds c f, with a row for each x point.
};

/// The loops of Newton's method, on one thread.
struct SerialLoops {
  template <class Visit>
  CENSTAU_SHARED void for_each(std::size_t count, Visit visit) {
    for (std::size_t i = 0; i < count; ++i) visit(i);
  }
  template <class Visit>
  CENSTAU_SHARED void for_each(std::size_t rows, std::size_t columns, Visit visit) {
    // Inverting a larger matrix takes too long for a user who has pressed Ctrl-C to wait.
    constexpr std::size_t kQuickRows = 256;
    if (rows > kQuickRows) workers.poll();
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = 0; j < columns; ++j) visit(i, j);
    }
  }

  core::Workers& workers;
};

/// The workspace's plan must be that of the task's data.
void maximise_mixture(const core::MixtureTask& task, MixtureWorkspace& workspace,
                      core::Workers& workers, censtau_simd simd);

}  // namespace censtau::cpu
