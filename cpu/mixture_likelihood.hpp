// One mixture's log-likelihood and its derivatives on the CPU, and Newton's method on them.
//
// With c the weights, f the basis functions and m their means under c, an observation with the
// likelihood L = sum(x c y) has the score sum(x c y f) / L - m. A grid point's surplus is the
// number of subjects that it draws, sum(w x c y / L), less the number that it expects, c sum(w).
// The gradient is sum(surplus f), and the negated Hessian is
//   sum(w score score') - sum(surplus (f - m) (f - m)').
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
    core::Matrix by_weight;     // The gradient in c.
    core::Matrix information;   // Its lower triangle.
    core::Matrix block_rows;    // x' c for a block's rows, or what they add to the gradient.
    core::Matrix block_scores;  // x' (c f) for a block's rows.
    core::Matrix scores;        // Of a piece's observations.
  };

  MixturePlan plan;
  std::vector<Part> parts;
  core::Buffer<double> newton_arrays;
  core::Buffer<double> transposed_weights;
  core::Buffer<double> likelihoods;
  core::Buffer<double> basis_means;
  core::Matrix c;
  core::Matrix surplus;
  core::Matrix weighted_basis;  // c f, with a row for each x point.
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
