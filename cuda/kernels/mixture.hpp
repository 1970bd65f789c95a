// The smooth likelihood, for a batch of vectors of coefficients that may each have their own data.
#pragma once

#include <cstdint>

#include "core/backend/mixture.hpp"
#include "core/backend/shared/host_device.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

struct TableView {
  [[nodiscard]] CENSTAU_SHARED const double* row(std::size_t r) const {
    return values + r * stride;
  }

  const double* values;
  const core::Band* bands;  // Null for a basis.
  std::uint32_t rows;
  std::uint32_t columns;
  std::size_t stride;
};

/// A mixture's observations and one of its bases, as they stay on the device.
struct MixtureView {
  static constexpr std::size_t kRowsOfPart = 256;

  [[nodiscard]] CENSTAU_SHARED std::size_t cells() const {
    return std::size_t{x.columns} * y.columns;
  }
  [[nodiscard]] CENSTAU_SHARED std::size_t size() const {
    return std::size_t{x_basis.columns} * y_basis.columns;
  }
  /// The gradient adds up the rows of x in so many parts.
  [[nodiscard]] CENSTAU_SHARED std::size_t parts() const {
    return (x.rows + kRowsOfPart - 1) / kRowsOfPart;
  }

  TableView x;
  TableView y;
  TableView x_basis;
  TableView y_basis;
  std::size_t observations;
  const std::uint32_t* starts;
  const core::RowPair* terms;
  const std::uint32_t* row_starts;
  const core::TermsByRow::Entry* row_entries;
  const core::Band* x_reach;  // For each column of x, the rows outside which it is 0.
};

/// Where the parts of a vector's scratch memory begin, in doubles.
struct MixtureScratch {
  CENSTAU_SHARED MixtureScratch(const MixtureView& view, bool information)
      : half(view.cells()),
        rows(half + std::size_t{view.x_basis.columns} * view.y.columns),
        factors(rows + std::size_t{view.x.rows} * view.y.columns *
                           (information ? view.x_basis.columns : 1)),
        sums(factors + view.observations),
        rest(sums + (information ? view.size() : view.observations)),
        end(rest + (information ? view.observations * view.size() : view.parts() * view.cells())) {}

  // The weights c come first.
  std::size_t half;     // A product with one basis.
  std::size_t rows;     // Each row of x times c; for the information, once for each basis vector.
  std::size_t factors;  // Each observation's weight, or its root, over its likelihood.
  std::size_t sums;     // Each one's log-likelihood; for the information, the basis's means.
  std::size_t rest;     // The gradient's parts; for the information, each one's gradient.
  std::size_t end;
};

struct MixtureVector {
  const MixtureView* view;
  const double* weights;
  const double* theta;
  double* scratch;
  /// The log-likelihood, the gradient, and on request the surplus and weights; or the information,
  /// whole rows of it.
  double* out;
  bool on_grid;
};

/// Vectors of one kind, and the most that any of them has of each thing.
struct MixtureBatch {
  const MixtureVector* vectors = nullptr;
  std::size_t count = 0;
  std::size_t row_entries = 0;
  std::size_t observations = 0;
  std::size_t part_entries = 0;
  std::size_t size = 0;
};

void evaluate_mixtures(const Stream& stream, const MixtureBatch& batch);
void inform_mixtures(const Stream& stream, const MixtureBatch& batch);

}  // namespace censtau::cuda
