// The formulas are at the head of cpu/mixture_likelihood.hpp.
#include "cuda/kernels/mixture.hpp"

#include <cmath>

#include "core/shared/elementary.hpp"
#include "cuda/kernels/block_loops.cuh"

namespace censtau::cuda {
namespace {

/// The likelihood that shared::Newton asks for, computed by a whole block. Its loops' columns are
/// the grid's y points or the basis functions, along which memory is contiguous.
class BlockLikelihood : public BlockLoops {
 public:
  __device__ explicit BlockLikelihood(const DeviceFit& fit)
      : fit_(fit),
        x_points_(static_cast<unsigned>(fit.basis.x_points)),
        y_points_(static_cast<unsigned>(fit.basis.y_points)),
        size_(static_cast<unsigned>(fit.basis.size)),
        stride_(static_cast<unsigned>(fit.basis.stride)) {}

  __device__ double evaluate(const double* theta, double* gradient) const {
    set_weights(theta);
    const double log_likelihood = set_likelihoods();
    set_surplus();
    project(surplus(), gradient);
    return log_likelihood;
  }

  __device__ void second_derivatives(const shared::NewtonArrays& arrays) const {
    project(c(), basis_means());
    for_each(size_ * stride_, [&](unsigned entry) {
      arrays.information()[entry] = arrays.deficit()[entry] = arrays.excess()[entry] = 0;
    });
    set_scores();
    add_outer_products(scores(), static_cast<unsigned>(fit_.data.observations), fit_.weights, 0,
                       arrays.information(), arrays.deficit());
    for (unsigned first = 0; first < x_points_; first += kRowsTogether) {
      const auto count = static_cast<unsigned>(smaller(kRowsTogether, x_points_ - first));
      for_each(y_points_, size_, [&](unsigned k, unsigned t) {
        for (unsigned j = 0; j < count; ++j)
          tile(j, k)[t] = BasisFrom(fit_.basis, first + j, k, t).along_x(0) - basis_means()[t];
      });
      add_outer_products(tile(0, 0), count * y_points_, surplus() + first * y_points_,
                         shared::kNegligibleSurplus, arrays.excess(), arrays.deficit());
    }
  }

 private:
  /// Basis function t at the grid points that follow (j, k), in either direction.
  struct BasisFrom {
    __device__ BasisFrom(const shared::BasisView& basis, unsigned j, unsigned k, unsigned t)
        : first(basis.first(j, k) + t),
          second(basis.second(j, k) + t),
          first_row(basis.first_row),
          second_row(basis.second_row),
          stride(static_cast<std::ptrdiff_t>(basis.stride)) {}

    [[nodiscard]] __device__ double along_x(std::ptrdiff_t steps) const {
      return first[steps * first_row.per_x * stride] * second[steps * second_row.per_x * stride];
    }
    [[nodiscard]] __device__ double along_y(std::ptrdiff_t steps) const {
      return first[steps * first_row.per_y * stride] * second[steps * second_row.per_y * stride];
    }

    const double* first;
    const double* second;
    shared::RowOfPoint first_row;
    shared::RowOfPoint second_row;
    std::ptrdiff_t stride;
  };

  __device__ double* c() const { return fit_.scratch; }
  __device__ double* surplus() const { return fit_.scratch + fit_.places.surplus; }
  __device__ double* by_x_row() const { return fit_.scratch + fit_.places.by_x_row; }
  __device__ double* by_x_point() const { return fit_.scratch + fit_.places.by_x_point; }
  __device__ double* basis_means() const { return fit_.scratch + fit_.places.basis_means; }
  __device__ double* likelihoods() const { return fit_.scratch + fit_.places.likelihoods; }
  __device__ double* ratios() const { return fit_.scratch + fit_.places.ratios; }
  __device__ double* scores() const { return fit_.scratch + fit_.places.scores; }
  __device__ double* tile(unsigned row, unsigned k) const {
    return fit_.scratch + fit_.places.tile + (row * y_points_ + k) * stride_;
  }
  __device__ unsigned cells() const { return x_points_ * y_points_; }

  __device__ void set_weights(const double* theta) const {
    double greatest = -1e308;
    for_each(x_points_, y_points_, [&](unsigned j, unsigned k) {
      const double* first = fit_.basis.first(j, k);
      const double* second = fit_.basis.second(j, k);
      double log_weight = 0;
      for (unsigned t = 0; t < size_; ++t)
        log_weight = fma(first[t] * second[t], theta[t], log_weight);
      c()[j * y_points_ + k] = log_weight;
      greatest = shared::plain::at_least(log_weight, greatest);
    });
    greatest = fold(greatest, [](double a, double b) { return shared::plain::at_least(a, b); });
    double total = 0;
    for_each(cells(), [&](unsigned e) {
      total += c()[e] =
          shared::plain::exp(shared::plain::at_least(c()[e] - greatest, shared::kLowestLogWeight));
    });
    const double inverse = 1 / sum(total);
    for_each(cells(), [&](unsigned e) { c()[e] *= inverse; });
  }

  /// Returns the log-likelihood.
  __device__ double set_likelihoods() const {
    const MixtureView& data = fit_.data;
    for_each(data.x.rows, y_points_, [&](unsigned row, unsigned k) {
      const shared::Band band = data.x.bands[row];
      const double* x = data.x.row(row);
      const double* weights = c() + k;
      double product = 0;
      for (unsigned j = band.begin; j < band.end; ++j)
        product = fma(x[j], weights[j * y_points_], product);
      by_x_row()[row * y_points_ + k] = product;
    });
    double log_likelihood = 0;
    for_each(data.observations, [&](unsigned i) {
      double likelihood = 0;
      for (std::uint32_t e = data.starts[i]; e < data.starts[i + 1]; ++e) {
        const shared::RowPair term = data.terms[e];
        const shared::Band band = data.y.bands[term.y];
        const double* x_times_c = by_x_row() + term.x * y_points_;
        const double* y = data.y.row(term.y);
        for (unsigned k = band.begin; k < band.end; ++k)
          likelihood = fma(x_times_c[k], y[k], likelihood);
      }
      likelihoods()[i] = likelihood;
      ratios()[i] = fit_.weights[i] / (likelihood + shared::kLeastLikelihood);
      log_likelihood += fit_.weights[i] * shared::plain::log(likelihood + shared::kLeastLikelihood);
    });
    return sum(log_likelihood);
  }

  __device__ void set_surplus() const {
    const MixtureView& data = fit_.data;
    const TableView y = data.y;
    const double* weight_over_likelihood = ratios();
    double* by_row = by_x_row();
    for_each(data.x.rows, y_points_, [&](unsigned row, unsigned k) {
      double total = 0;
      const TermOfRow* end = data.row_terms + data.row_starts[row + 1];
      for (const TermOfRow* term = data.row_terms + data.row_starts[row]; term < end; ++term)
        total = fma(weight_over_likelihood[term->observation], y.row(term->y)[k], total);
      by_row[row * y_points_ + k] = total;
    });
    // A thread takes several x points, so that one load of a row's total serves them all.
    constexpr unsigned kTogether = 4;
    const TableView x = data.x;
    double subjects = 0;
    for_each(divide_up(x_points_, kTogether), y_points_, [&](unsigned group, unsigned k) {
      const unsigned first = group * kTogether;
      double totals[kTogether] = {};
      for (unsigned row = 0; row < x.rows; ++row) {
        const shared::Band band = x.bands[row];
        if (band.end <= first || band.begin >= first + kTogether) continue;
        const double of_row = by_row[row * y_points_ + k];
        // The table's rows are padded with zeros to a multiple of kTogether.
#pragma unroll
        for (unsigned j = 0; j < kTogether; ++j)
          totals[j] = fma(x.row(row)[first + j], of_row, totals[j]);
      }
#pragma unroll
      for (unsigned j = 0; j < kTogether; ++j) {
        if (first + j >= x_points_) continue;
        surplus()[(first + j) * y_points_ + k] = totals[j];
        subjects = fma(c()[(first + j) * y_points_ + k], totals[j], subjects);
      }
    });
    subjects = sum(subjects);
    for_each(cells(), [&](unsigned e) { surplus()[e] = c()[e] * (surplus()[e] - subjects); });
  }

  /// Writes each basis function's sum of products with a table on the grid.
  __device__ void project(const double* table, double* sums) const {
    for_each(x_points_, size_, [&](unsigned j, unsigned t) {
      const BasisFrom basis(fit_.basis, j, 0, t);
      const double* row = table + j * y_points_;
      double total = 0;
      for (unsigned k = 0; k < y_points_; ++k) total = fma(basis.along_y(k), row[k], total);
      by_x_point()[j * stride_ + t] = total;
    });
    for_each(size_, [&](unsigned t) {
      double total = 0;
      for (unsigned j = 0; j < x_points_; ++j) total += by_x_point()[j * stride_ + t];
      sums[t] = total;
    });
  }

  /// Writes each observation's score, sum(x c y f) / L - m, taking x's rows a few at a time.
  __device__ void set_scores() const {
    const MixtureView& data = fit_.data;
    for_each(data.observations * stride_, [&](unsigned entry) { scores()[entry] = 0; });
    for (unsigned first = 0; first < data.x.rows; first += kRowsTogether) {
      const auto count = static_cast<unsigned>(smaller(kRowsTogether, data.x.rows - first));
      sum_over_x_points(first, count);
      sum_over_y_points(first, count);
    }
    for_each(data.observations, size_, [&](unsigned i, unsigned t) {
      const double likelihood = likelihoods()[i];
      double& score = scores()[i * stride_ + t];
      score = (score - likelihood * basis_means()[t]) / (likelihood + shared::kLeastLikelihood);
    });
  }

  /// Writes the sum over j of x c f to the tile, for each of these rows, y point and basis
  /// function.
  __device__ void sum_over_x_points(unsigned first, unsigned count) const {
    const TableView x = fit_.data.x;
    const double* rows[kRowsTogether];
    shared::Band band{x_points_, 0};
#pragma unroll
    for (unsigned r = 0; r < kRowsTogether; ++r) {
      const unsigned row = first + (r < count ? r : 0);
      rows[r] = x.row(row);
      band.begin = band.begin < x.bands[row].begin ? band.begin : x.bands[row].begin;
      band.end = band.end > x.bands[row].end ? band.end : x.bands[row].end;
    }
    const double* weights = c();
    for_each(y_points_, size_, [&](unsigned k, unsigned t) {
      const BasisFrom basis(fit_.basis, 0, k, t);
      double totals[kRowsTogether] = {};
      for (unsigned j = band.begin; j < band.end; ++j) {
        const double weighted = weights[j * y_points_ + k] * basis.along_x(j);
#pragma unroll
        for (unsigned r = 0; r < kRowsTogether; ++r)
          totals[r] = fma(rows[r][j], weighted, totals[r]);
      }
#pragma unroll
      for (unsigned r = 0; r < kRowsTogether; ++r) tile(r, k)[t] = totals[r];
    });
  }

  /// Adds the terms of these rows to their observations' scores. An observation's number says which
  /// threads take it, so two of its terms are never added at once.
  __device__ void sum_over_y_points(unsigned first, unsigned count) const {
    const MixtureView data = fit_.data;
    const unsigned teams = kBlock >> log_width(size_);
    for_each(teams, size_, [&](unsigned team, unsigned t) {
      for (unsigned r = 0; r < count; ++r) {
        const double* over_x = tile(r, 0) + t;
        for (unsigned e = data.row_starts[first + r]; e < data.row_starts[first + r + 1]; ++e) {
          const TermOfRow term = data.row_terms[e];
          if ((term.observation & (teams - 1)) != team) continue;
          const shared::Band band = data.y.bands[term.y];
          double total = 0;
          for (unsigned k = band.begin; k < band.end; ++k)
            total = fma(data.y.row(term.y)[k], over_x[k * stride_], total);
          scores()[term.observation * stride_ + t] += total;
        }
      }
    });
  }

  /// Adds |w| v v' for each of the rows v, to one matrix or the other by the sign of its weight w.
  /// Rows whose weight is less than `negligible` in size are left out.
  __device__ void add_outer_products(const double* rows, unsigned count, const double* weights,
                                     double negligible, double* if_positive,
                                     double* if_negative) const {
    for_each(size_, size_, [&](unsigned t, unsigned u) {
      double positive = 0;
      double negative = 0;
      for (unsigned i = 0; i < count; ++i) {
        const double weight = weights[i];
        if (weight >= negligible) {
          positive = fma(weight, rows[i * stride_ + t] * rows[i * stride_ + u], positive);
        } else if (weight <= -negligible) {
          negative = fma(weight, rows[i * stride_ + t] * rows[i * stride_ + u], negative);
        }
      }
      if_positive[t * stride_ + u] += positive;
      if_negative[t * stride_ + u] -= negative;
    });
  }

  const DeviceFit& fit_;
  unsigned x_points_;
  unsigned y_points_;
  unsigned size_;
  unsigned stride_;
};

template <bool kInShared>
__global__ void __launch_bounds__(kBlock, 1) maximise_kernel(const DeviceFit* __restrict__ fits) {
  const DeviceFit& fit = fits[blockIdx.x];
  const shared::NewtonArrays arrays{
      kInShared ? reinterpret_cast<double*>(shared_bytes + BlockLoops::kFoldBytes)
                : fit.newton_arrays,
      fit.basis.size, fit.basis.stride};
  const std::size_t entries = arrays.size * arrays.stride;
  BlockLoops::for_each(shared::NewtonArrays::length(arrays.stride),
                       [&](unsigned e) { arrays.buffer[e] = 0; });
  BlockLoops::for_each(arrays.size, [&](unsigned t) {
    arrays.prior_mean()[t] = fit.prior_mean[t];
    arrays.prior_precision()[t] = fit.prior_precision[t];
    arrays.theta()[t] = fit.theta[t];
  });
  BlockLoops::for_each(fit.settings.has_inverse_hessian ? entries : 0,
                       [&](unsigned e) { arrays.inverse_hessian()[e] = fit.inverse_hessian[e]; });

  BlockLikelihood likelihood(fit);
  const shared::NewtonOutcome outcome =
      shared::Newton<BlockLikelihood>(likelihood, arrays).maximise(fit.settings);

  if (threadIdx.x == 0) *reinterpret_cast<shared::NewtonOutcome*>(fit.result.buffer) = outcome;
  BlockLoops::for_each(arrays.size, [&](unsigned t) { fit.result.theta()[t] = arrays.theta()[t]; });
  BlockLoops::for_each(fit.settings.wants_covariance ? entries : 0, [&](unsigned e) {
    fit.result.covariance()[e] = arrays.information()[e];
    fit.result.inverse_hessian()[e] = arrays.inverse_hessian()[e];
  });
}

std::size_t shared_size(std::size_t stride) {
  return BlockLoops::kFoldBytes + sizeof(double) * shared::NewtonArrays::length(stride);
}

}  // namespace

bool fits_in_shared_memory(std::size_t stride) { return shared_size(stride) <= 48 << 10; }

void maximise_mixtures(const Stream& stream, const DeviceFit* fits, std::size_t count,
                       std::size_t longest_stride) {
  if (fits_in_shared_memory(longest_stride))
    return launch(stream, {count, kBlock, shared_size(longest_stride)}, maximise_kernel<true>,
                  fits);
  launch(stream, {count, kBlock, BlockLoops::kFoldBytes}, maximise_kernel<false>, fits);
}

}  // namespace censtau::cuda
