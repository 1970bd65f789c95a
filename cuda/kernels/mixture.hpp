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

/// A thread takes this many rows of x's table at once, so that one value of the basis serves them
/// all.
inline constexpr unsigned kRowsTogether = 8;

/// Where the arrays of a fit's scratch memory begin, in doubles. The weights c come first.
struct MixtureScratch {
  MixtureScratch() = default;
  MixtureScratch(std::size_t x_rows, std::size_t observations, const shared::BasisView& basis)
      : surplus(basis.x_points * basis.y_points),
        by_x_row(2 * surplus),
        by_x_point(by_x_row + x_rows * basis.y_points),
        basis_means(by_x_point + basis.x_points * basis.stride),
        likelihoods(basis_means + basis.stride),
        ratios(likelihoods + observations),
        scores(ratios + observations),
        tile(scores + observations * basis.stride),
        end(tile + kRowsTogether * basis.y_points * basis.stride) {}

  std::size_t surplus = 0;
  /// This array holds x' c for each row of x's table, and later the row's sum of w y / L.
  std::size_t by_x_row = 0;
  /// This array holds the partial sums of a projection on the basis.
  std::size_t by_x_point = 0;
  std::size_t basis_means = 0;
  std::size_t likelihoods = 0;
  /// This array holds each observation's w / L.
  std::size_t ratios = 0;
  std::size_t scores = 0;
  /// This array holds a vector over the basis for each of kRowsTogether rows and each y point.
  std::size_t tile = 0;
  std::size_t end = 0;
};

/// All that a fit sends back. The two matrices are there only if the covariance is wanted.
struct MixtureResult {
  static constexpr std::size_t kOutcome = sizeof(shared::NewtonOutcome) / sizeof(double);

  static std::size_t length(const shared::BasisView& basis, bool wants_covariance) {
    return kOutcome + basis.size * (1 + (wants_covariance ? 2 * basis.stride : 0));
  }

  [[nodiscard]] CENSTAU_SHARED double* theta() const { return buffer + kOutcome; }
  [[nodiscard]] CENSTAU_SHARED double* covariance() const { return theta() + size; }
  [[nodiscard]] CENSTAU_SHARED double* inverse_hessian() const {
    return covariance() + size * stride;
  }

  double* buffer;  // It begins with the outcome.
  std::size_t size;
  std::size_t stride;
};

/// A core::MixtureTask on the device.
struct DeviceFit {
  MixtureView data;
  const double* weights;
  shared::BasisView basis;
  shared::NewtonSettings settings;
  const double* prior_mean;
  const double* prior_precision;
  const double* theta;
  const double* inverse_hessian;
  double* scratch;
  MixtureScratch places;
  /// This is null if they are in shared memory.
  double* newton_arrays;
  MixtureResult result;
};

/// Whether the arrays of Newton's method fit in the 48 kB that any block may have, as they do for
/// up to 32 coefficients.
bool fits_in_shared_memory(std::size_t stride);

/// Each fit is a block, so the device's own scheduler deals them to its multiprocessors.
void maximise_mixtures(const Stream& stream, const DeviceFit* fits, std::size_t count,
                       std::size_t longest_stride);

}  // namespace censtau::cuda
