// The formulas are at the head of cpu/mixture_likelihood.hpp.
#include "cuda/kernels/mixture.hpp"

#include <cmath>

#include "core/shared/elementary.hpp"
#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

constexpr unsigned kThreads = 128;

/// Folds the block's values in a fixed order, and gives every thread the result.
template <class Fold>
__device__ double fold_block(double value, Fold fold) {
  auto* values = reinterpret_cast<double*>(shared_bytes);
  values[threadIdx.x] = value;
  __syncthreads();
  if (threadIdx.x < kWarp / 4) {
    for (unsigned t = threadIdx.x + kWarp / 4; t < kThreads; t += kWarp / 4)
      value = fold(value, values[t]);
    values[threadIdx.x] = value;
  }
  __syncthreads();
  value = values[0];
  for (unsigned t = 1; t < kWarp / 4; ++t) value = fold(value, values[t]);
  __syncthreads();
  return value;
}

__device__ double block_sum(double value) {
  return fold_block(value, [](double a, double b) { return a + b; });
}

/// The likelihood that shared::Newton asks for, computed by a whole block.
class BlockLikelihood {
 public:
  __device__ explicit BlockLikelihood(const DeviceFit& fit) : fit_(fit) {}

  /// The first barrier lets every thread finish reading what the loop may write.
  template <class Visit>
  __device__ void for_each(std::size_t count, Visit visit) const {
    __syncthreads();
    for (std::size_t i = threadIdx.x; i < count; i += kThreads) visit(i);
    __syncthreads();
  }
  template <class Visit>
  __device__ void for_each(std::size_t rows, std::size_t columns, Visit visit) const {
    for_each(rows * columns, [&](std::size_t e) { visit(e / columns, e % columns); });
  }

  __device__ double evaluate(const double* theta, double* gradient) const {
    set_weights(theta);
    const double log_likelihood = set_likelihoods();
    set_surplus();
    project(surplus(), gradient);
    return log_likelihood;
  }

  __device__ void second_derivatives(const shared::NewtonArrays& arrays) const {
    project(c(), basis_means());
    set_scores();
    const shared::BasisView& basis = fit_.basis;
    for_each(basis.size, basis.size, [&](std::size_t t, std::size_t u) {
      if (u > t) return;
      double information = 0;
      for (std::size_t i = 0; i < fit_.data.observations; ++i)
        information = fma(scores()[i * basis.size + t], scores()[i * basis.size + u], information);
      double deficit = 0;
      double excess = 0;
      for (std::size_t j = 0; j < basis.x_points; ++j) {
        for (std::size_t k = 0; k < basis.y_points; ++k) {
          const double amount = surplus()[j * basis.y_points + k];
          const double product = amount * (basis_at(j, k, t) - basis_means()[t]) *
                                 (basis_at(j, k, u) - basis_means()[u]);
          deficit -= amount <= -shared::kNegligibleSurplus ? product : 0;
          excess += amount >= shared::kNegligibleSurplus ? product : 0;
        }
      }
      const std::size_t lower = t * arrays.stride + u;
      const std::size_t upper = u * arrays.stride + t;
      arrays.information()[lower] = arrays.information()[upper] = information;
      arrays.deficit()[lower] = arrays.deficit()[upper] = deficit;
      arrays.excess()[lower] = arrays.excess()[upper] = excess;
    });
  }

 private:
  __device__ double* c() const { return fit_.scratch; }
  __device__ double* surplus() const { return fit_.scratch + fit_.places.surplus; }
  __device__ double* by_x_row() const { return fit_.scratch + fit_.places.by_x_row; }
  __device__ double* by_x_point() const { return fit_.scratch + fit_.places.by_x_point; }
  __device__ double* basis_means() const { return fit_.scratch + fit_.places.basis_means; }
  __device__ double* likelihoods() const { return fit_.scratch + fit_.places.likelihoods; }
  __device__ double* scores() const { return fit_.scratch + fit_.places.scores; }
  __device__ std::size_t cells() const { return fit_.basis.x_points * fit_.basis.y_points; }

  __device__ double basis_at(std::size_t j, std::size_t k, std::size_t t) const {
    return fit_.basis.first(j, k)[t] * fit_.basis.second(j, k)[t];
  }

  /// Writes c = softmax(f' theta). The greatest log weight is subtracted, so that exp cannot
  /// overflow.
  __device__ void set_weights(const double* theta) const {
    const shared::BasisView& basis = fit_.basis;
    double greatest = -1e308;
    for_each(basis.x_points, basis.y_points, [&](std::size_t j, std::size_t k) {
      double sum = 0;
      for (std::size_t t = 0; t < basis.size; ++t) sum = fma(basis_at(j, k, t), theta[t], sum);
      c()[j * basis.y_points + k] = sum;
      greatest = shared::plain::at_least(sum, greatest);
    });
    greatest =
        fold_block(greatest, [](double a, double b) { return shared::plain::at_least(a, b); });
    double total = 0;
    for_each(cells(), [&](std::size_t e) {
      total += c()[e] =
          shared::plain::exp(shared::plain::at_least(c()[e] - greatest, shared::kLowestLogWeight));
    });
    const double inverse = 1 / block_sum(total);
    for_each(cells(), [&](std::size_t e) { c()[e] *= inverse; });
  }

  /// Writes each observation's likelihood L = sum(x c y), and returns the sum of w log L.
  __device__ double set_likelihoods() const {
    const MixtureView& data = fit_.data;
    const std::size_t across = fit_.basis.y_points;
    for_each(data.x.rows, across, [&](std::size_t row, std::size_t k) {
      double sum = 0;
      for (std::size_t j = data.x.bands[row].begin; j < data.x.bands[row].end; ++j)
        sum = fma(data.x.row(row)[j], c()[j * across + k], sum);
      by_x_row()[row * across + k] = sum;
    });
    double log_likelihood = 0;
    for_each(data.observations, [&](std::size_t i) {
      double sum = 0;
      for (std::uint32_t t = data.starts[i]; t < data.starts[i + 1]; ++t) {
        const shared::RowPair term = data.terms[t];
        for (std::size_t k = data.y.bands[term.y].begin; k < data.y.bands[term.y].end; ++k)
          sum = fma(by_x_row()[term.x * across + k], data.y.row(term.y)[k], sum);
      }
      likelihoods()[i] = sum;
      log_likelihood += fit_.weights[i] * shared::plain::log(sum + shared::kLeastLikelihood);
    });
    return block_sum(log_likelihood);
  }

  /// Writes each grid point's surplus, c (sum_i(w x y / L) - sum_i(w)).
  __device__ void set_surplus() const {
    const MixtureView& data = fit_.data;
    const std::size_t across = fit_.basis.y_points;
    for_each(data.x.rows, across, [&](std::size_t row, std::size_t k) {
      double sum = 0;
      for (std::uint32_t e = data.row_starts[row]; e < data.row_starts[row + 1]; ++e) {
        const auto [y, i] = data.row_terms[e];
        const double probability = data.y.row(y)[k];
        if (probability != 0)
          sum += fit_.weights[i] * probability / (likelihoods()[i] + shared::kLeastLikelihood);
      }
      by_x_row()[row * across + k] = sum;
    });
    double total_weight = 0;
    for_each(fit_.basis.x_points, across, [&](std::size_t j, std::size_t k) {
      double sum = 0;
      for (std::size_t row = 0; row < data.x.rows; ++row)
        sum = fma(data.x.row(row)[j], by_x_row()[row * across + k], sum);
      surplus()[j * across + k] = sum;
      total_weight = fma(c()[j * across + k], sum, total_weight);
    });
    total_weight = block_sum(total_weight);
    for_each(cells(),
             [&](std::size_t e) { surplus()[e] = c()[e] * (surplus()[e] - total_weight); });
  }

  /// Writes each basis function's sum of products with a table on the grid.
  __device__ void project(const double* table, double* sums) const {
    const shared::BasisView& basis = fit_.basis;
    for_each(basis.x_points, basis.size, [&](std::size_t j, std::size_t t) {
      double sum = 0;
      for (std::size_t k = 0; k < basis.y_points; ++k)
        sum = fma(basis_at(j, k, t), table[j * basis.y_points + k], sum);
      by_x_point()[j * basis.size + t] = sum;
    });
    for_each(basis.size, [&](std::size_t t) {
      double sum = 0;
      for (std::size_t j = 0; j < basis.x_points; ++j) sum += by_x_point()[j * basis.size + t];
      sums[t] = sum;
    });
  }

  /// Writes each observation's score, times the root of its weight.
  __device__ void set_scores() const {
    const MixtureView& data = fit_.data;
    const shared::BasisView& basis = fit_.basis;
    for_each(data.observations, basis.size, [&](std::size_t i, std::size_t t) {
      double sum = 0;
      for (std::uint32_t e = data.starts[i]; e < data.starts[i + 1]; ++e) {
        const shared::RowPair term = data.terms[e];
        const shared::Band y_band = data.y.bands[term.y];
        for (std::size_t j = data.x.bands[term.x].begin; j < data.x.bands[term.x].end; ++j) {
          double along_y = 0;
          for (std::size_t k = y_band.begin; k < y_band.end; ++k) {
            along_y = fma(data.y.row(term.y)[k] * c()[j * basis.y_points + k], basis_at(j, k, t),
                          along_y);
          }
          sum = fma(data.x.row(term.x)[j], along_y, sum);
        }
      }
      const double likelihood = likelihoods()[i];
      scores()[i * basis.size + t] = sqrt(fit_.weights[i]) * (sum - likelihood * basis_means()[t]) /
                                     (likelihood + shared::kLeastLikelihood);
    });
  }

  const DeviceFit& fit_;
};

__global__ void __launch_bounds__(kThreads)
    maximise_kernel(const DeviceFit* fits, shared::NewtonOutcome* outcomes) {
  const DeviceFit& fit = fits[blockIdx.x];
  BlockLikelihood likelihood(fit);
  const shared::NewtonOutcome outcome =
      shared::Newton<BlockLikelihood>(likelihood, fit.arrays).maximise(fit.settings);
  if (threadIdx.x == 0) outcomes[blockIdx.x] = outcome;
}

}  // namespace

void maximise_mixtures(const Stream& stream, const DeviceFit* fits, std::size_t count,
                       shared::NewtonOutcome* outcomes) {
  launch(stream, {count, kThreads, kThreads * sizeof(double)}, maximise_kernel, fits, outcomes);
}

}  // namespace censtau::cuda
