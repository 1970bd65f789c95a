// Smooth fits, each of which one block runs from its start to its posterior mode.
#pragma once

#include <cstdint>

#include "core/shared/mixture.hpp"
#include "core/shared/newton.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

struct TableView {
  [[nodiscard]] CENSTAU_SHARED const double* row(std::size_t r) const {
    return values + r * stride;
  }

  const double* values;
  const shared::Band* bands;
  std::size_t rows;
  std::size_t stride;
};

/// One of the terms that use a row of x's table.
struct TermOfRow {
  std::uint32_t y;
  std::uint32_t observation;
};

/// A core::MixtureData on the device, with its terms listed again by their row of x.
struct MixtureView {
  TableView x;
  TableView y;
  std::size_t observations;
  const std::uint32_t* starts;
  const shared::RowPair* terms;
  const std::uint32_t* row_starts;
  const TermOfRow* row_terms;
};

/// Where the arrays of a fit's scratch memory begin, in doubles. The weights c come first.
struct MixtureScratch {
  MixtureScratch() = default;
  MixtureScratch(std::size_t x_rows, std::size_t observations, const shared::BasisView& basis)
      : surplus(basis.x_points * basis.y_points),
        by_x_row(2 * surplus),
        by_x_point(by_x_row + x_rows * basis.y_points),
        basis_means(by_x_point + basis.x_points * basis.size),
        likelihoods(basis_means + basis.size),
        scores(likelihoods + observations),
        end(scores + observations * basis.size) {}

  std::size_t surplus = 0;
  /// This array holds x' c for each row of x's table, and later the row's sum of w y / L.
  std::size_t by_x_row = 0;
  /// This array holds the partial sums of a projection on the basis.
  std::size_t by_x_point = 0;
  std::size_t basis_means = 0;
  std::size_t likelihoods = 0;
  std::size_t scores = 0;
  std::size_t end = 0;
};

struct DeviceFit {
  MixtureView data;
  const double* weights;
  shared::BasisView basis;
  shared::NewtonSettings settings;
  shared::NewtonArrays arrays;
  double* scratch;
  MixtureScratch places;
};

void maximise_mixtures(const Stream& stream, const DeviceFit* fits, std::size_t count,
                       shared::NewtonOutcome* outcomes);

}  // namespace censtau::cuda
