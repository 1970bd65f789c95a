#include "cuda/kernels/mixture.hpp"

#include <cmath>

#include "core/backend/shared/elementary.hpp"
#include "core/backend/shared/mixture.hpp"
#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

constexpr unsigned kThreads = 128;

/// One vector's data and memory.
struct Own {
  __device__ Own(const MixtureVector& given, bool information)
      : vector(given), view(*given.view), places(view, information), c(given.scratch) {}

  [[nodiscard]] __device__ double* at(std::size_t place) const { return c + place; }

  const MixtureVector& vector;
  const MixtureView& view;
  MixtureScratch places;
  double* c;
};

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

__device__ double dot(const double* a, std::size_t a_stride, const double* b, std::size_t b_stride,
                      std::size_t begin, std::size_t end) {
  double sum = 0;
  for (std::size_t k = begin; k < end; ++k) sum = fma(a[k * a_stride], b[k * b_stride], sum);
  return sum;
}

/// The block writes x_basis' table y_basis. It must have passed a barrier since the table was made.
__device__ void project(const Own& own, const double* table, double* out) {
  const TableView& x = own.view.x_basis;
  const TableView& y = own.view.y_basis;
  double* half = own.at(own.places.half);
  for (unsigned e = threadIdx.x; e < x.columns * y.rows; e += kThreads)
    half[e] = dot(x.values + e / y.rows, x.stride, table + e % y.rows, y.rows, 0, x.rows);
  __syncthreads();
  for (unsigned e = threadIdx.x; e < x.columns * y.columns; e += kThreads)
    out[e] = dot(half + e / y.columns * y.rows, 1, y.values + e % y.columns, y.stride, 0, y.rows);
}

/// A block takes a vector, from its coefficients to its weights.
__global__ void __launch_bounds__(kThreads)
    softmax_kernel(const MixtureVector* vectors, bool information) {
  const Own own(vectors[blockIdx.x], information);
  const TableView& x = own.view.x_basis;
  const TableView& y = own.view.y_basis;
  double* half = own.at(own.places.half);
  for (unsigned e = threadIdx.x; e < x.columns * y.rows; e += kThreads)
    half[e] = dot(own.vector.theta + e / y.rows * y.columns, 1, y.row(e % y.rows), 1, 0, y.columns);
  __syncthreads();
  const unsigned cells = x.rows * y.rows;
  double most = -1e308;
  for (unsigned e = threadIdx.x; e < cells; e += kThreads) {
    own.c[e] = dot(x.row(e / y.rows), 1, half + e % y.rows, y.rows, 0, x.columns);
    most = shared::plain::at_least(own.c[e], most);
  }
  most = fold_block(most, [](double a, double b) { return shared::plain::at_least(a, b); });
  double total = 0;
  for (unsigned e = threadIdx.x; e < cells; e += kThreads) {
    total += own.c[e] =
        shared::plain::exp(shared::plain::at_least(own.c[e] - most, shared::kLowestLogWeight));
  }
  const double inverse = 1 / block_sum(total);
  for (unsigned e = threadIdx.x; e < cells; e += kThreads) own.c[e] *= inverse;
  if (!information) return;
  __syncthreads();
  project(own, own.c, own.at(own.places.sums));
}

/// A block takes a vector, from its gradient's parts to its outputs.
__global__ void __launch_bounds__(kThreads) gradient_kernel(const MixtureVector* vectors) {
  const Own own(vectors[blockIdx.x], false);
  const std::size_t cells = own.view.cells();
  double* slope = own.at(own.places.rest);
  double mean = 0;
  for (std::size_t e = threadIdx.x; e < cells; e += kThreads) {
    double sum = 0;
    for (std::size_t part = 0; part < own.view.parts(); ++part) sum += slope[part * cells + e];
    slope[e] = sum;
    mean = fma(own.c[e], sum, mean);
  }
  mean = block_sum(mean);
  for (std::size_t e = threadIdx.x; e < cells; e += kThreads) {
    slope[e] = own.c[e] * (slope[e] - mean);
    if (!own.vector.on_grid) continue;
    own.vector.out[1 + own.view.size() + e] = slope[e];
    own.vector.out[1 + own.view.size() + cells + e] = own.c[e];
  }
  double value = 0;
  for (std::size_t i = threadIdx.x; i < own.view.observations; i += kThreads)
    value += own.at(own.places.sums)[i];
  value = block_sum(value);
  if (threadIdx.x == 0) own.vector.out[0] = value;
  project(own, slope, own.vector.out + 1);
}

// In the other kernels a thread takes an item, of which each vector has its own number.

/// Each row of x times c.
struct RowProducts {
  static __device__ std::size_t items(const MixtureView& view) {
    return std::size_t{view.x.rows} * view.y.columns;
  }
  static __device__ void take(const Own& own, std::size_t item) {
    const std::size_t across = own.view.y.columns;
    const core::Band band = own.view.x.bands[item / across];
    own.at(own.places.rows)[item] =
        dot(own.view.x.row(item / across), 1, own.c + item % across, across, band.begin, band.end);
  }
};

/// From the rows' products, which are `stride` apart.
__device__ double likelihood_of(const Own& own, std::size_t i, std::size_t stride) {
  double likelihood = 0;
  for (std::uint32_t t = own.view.starts[i]; t < own.view.starts[i + 1]; ++t) {
    const core::RowPair term = own.view.terms[t];
    const core::Band band = own.view.y.bands[term.y];
    likelihood += dot(own.at(own.places.rows) + term.x * stride, 1, own.view.y.row(term.y), 1,
                      band.begin, band.end);
  }
  return likelihood;
}

struct Likelihoods {
  static __device__ std::size_t items(const MixtureView& view) { return view.observations; }
  static __device__ void take(const Own& own, std::size_t i) {
    const double likelihood = shared::plain::at_least(likelihood_of(own, i, own.view.y.columns),
                                                      shared::kLeastLikelihood);
    own.at(own.places.sums)[i] = own.vector.weights[i] * shared::plain::log(likelihood);
    own.at(own.places.factors)[i] = own.vector.weights[i] / likelihood;
  }
};

/// What each row of x adds to the gradient by c, in place of its product.
struct RowSlopes : RowProducts {
  static __device__ void take(const Own& own, std::size_t item) {
    const std::size_t row = item / own.view.y.columns;
    const std::size_t j = item % own.view.y.columns;
    double sum = 0;
    for (std::uint32_t e = own.view.row_starts[row]; e < own.view.row_starts[row + 1]; ++e) {
      const core::TermsByRow::Entry entry = own.view.row_entries[e];
      sum = fma(own.at(own.places.factors)[entry.observation], own.view.y.row(entry.y)[j], sum);
    }
    own.at(own.places.rows)[item] = sum;
  }
};

struct GradientParts {
  static __device__ std::size_t items(const MixtureView& view) {
    return view.parts() * view.cells();
  }
  static __device__ void take(const Own& own, std::size_t item) {
    const TableView& x = own.view.x;
    const std::size_t across = own.view.y.columns;
    const std::size_t first = item / own.view.cells() * MixtureView::kRowsOfPart;
    const std::size_t cell = item % own.view.cells();
    const core::Band reach = own.view.x_reach[cell / across];
    own.at(own.places.rest)[item] =
        dot(x.values + cell / across, x.stride, own.at(own.places.rows) + cell % across, across,
            first < reach.begin ? reach.begin : first,
            smaller(first + MixtureView::kRowsOfPart, reach.end));
  }
};

/// Each row of x, times each basis vector, times c.
struct BasisProducts {
  static __device__ std::size_t items(const MixtureView& view) {
    return RowProducts::items(view) * view.x_basis.columns;
  }
  static __device__ void take(const Own& own, std::size_t item) {
    const TableView& basis = own.view.x_basis;
    const std::size_t across = own.view.y.columns;
    const std::size_t row = item / across / basis.columns;
    const double* vector = basis.values + item / across % basis.columns;
    const double* c = own.c + item % across;
    const double* x = own.view.x.row(row);
    const core::Band band = own.view.x.bands[row];
    double sum = 0;
    for (std::size_t i = band.begin; i < band.end; ++i)
      sum = fma(x[i] * vector[i * basis.stride], c[i * across], sum);
    own.at(own.places.rows)[item] = sum;
  }
};

struct RootFactors : Likelihoods {
  static __device__ void take(const Own& own, std::size_t i) {
    // The first basis vector is a constant.
    const std::size_t stride = std::size_t{own.view.x_basis.columns} * own.view.y.columns;
    const double likelihood = likelihood_of(own, i, stride) / own.view.x_basis.values[0];
    own.at(own.places.factors)[i] =
        likelihood > shared::kLeastLikelihood ? sqrt(own.vector.weights[i]) / likelihood : 0;
  }
};

/// Each observation's gradient, times the root of its weight.
struct Scores {
  static __device__ std::size_t items(const MixtureView& view) {
    return view.observations * view.size();
  }
  static __device__ void take(const Own& own, std::size_t item) {
    const MixtureView& view = own.view;
    const std::size_t i = item / view.size();
    const std::size_t k = item % view.size();
    const double* vector = view.y_basis.values + k % view.y_basis.columns;
    const double* products = own.at(own.places.rows) + k / view.y_basis.columns * view.y.columns;
    double sum = 0;
    for (std::uint32_t t = view.starts[i]; t < view.starts[i + 1]; ++t) {
      const core::RowPair term = view.terms[t];
      const double* x = products + std::size_t{term.x} * view.x_basis.columns * view.y.columns;
      const double* y = view.y.row(term.y);
      const core::Band band = view.y.bands[term.y];
      for (std::size_t j = band.begin; j < band.end; ++j)
        sum = fma(x[j] * y[j], vector[j * view.y_basis.stride], sum);
    }
    const double factor = own.at(own.places.factors)[i];
    own.at(own.places.rest)[item] =
        factor > 0 ? factor * sum - sqrt(own.vector.weights[i]) * own.at(own.places.sums)[k] : 0;
  }
};

struct OuterProducts {
  static __device__ std::size_t items(const MixtureView& view) { return view.size() * view.size(); }
  static __device__ void take(const Own& own, std::size_t item) {
    const std::size_t size = own.view.size();
    const double* scores = own.at(own.places.rest);
    own.vector.out[item] =
        item % size > item / size
            ? 0
            : dot(scores + item / size, size, scores + item % size, size, 0, own.view.observations);
  }
};

template <class Phase, bool kInformation>
__global__ void __launch_bounds__(kThreads)
    item_kernel(const MixtureVector* vectors, unsigned blocks_each) {
  const Own own(vectors[blockIdx.x / blocks_each], kInformation);
  const std::size_t items = Phase::items(own.view);
  for (std::size_t item = blockIdx.x % blocks_each * kThreads + threadIdx.x; item < items;
       item += std::size_t{blocks_each} * kThreads)
    Phase::take(own, item);
}

/// With a thread an item, up to a few times what the device runs at once.
template <class Phase, bool kInformation = false>
void launch_items(const Stream& stream, const MixtureBatch& batch, std::size_t most_items) {
  if (batch.count == 0) return;
  const auto threads = static_cast<std::size_t>(4 * stream.pacing().rates.threads);
  const std::size_t blocks_each =
      divide_up(smaller(most_items, divide_up(threads, batch.count)), kThreads);
  launch(stream, {blocks_each * batch.count, kThreads}, item_kernel<Phase, kInformation>,
         batch.vectors, static_cast<unsigned>(blocks_each));
}

Geometry block_each(const MixtureBatch& batch) {
  return {batch.count, kThreads, kThreads * sizeof(double)};
}

}  // namespace

void evaluate_mixtures(const Stream& stream, const MixtureBatch& batch) {
  launch(stream, block_each(batch), softmax_kernel, batch.vectors, false);
  launch_items<RowProducts>(stream, batch, batch.row_entries);
  launch_items<Likelihoods>(stream, batch, batch.observations);
  launch_items<RowSlopes>(stream, batch, batch.row_entries);
  launch_items<GradientParts>(stream, batch, batch.part_entries);
  launch(stream, block_each(batch), gradient_kernel, batch.vectors);
}

void inform_mixtures(const Stream& stream, const MixtureBatch& batch) {
  launch(stream, block_each(batch), softmax_kernel, batch.vectors, true);
  launch_items<BasisProducts, true>(stream, batch, batch.row_entries * batch.size);
  launch_items<RootFactors, true>(stream, batch, batch.observations);
  launch_items<Scores, true>(stream, batch, batch.observations * batch.size);
  launch_items<OuterProducts, true>(stream, batch, batch.size * batch.size);
}

}  // namespace censtau::cuda
