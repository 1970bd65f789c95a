// A copula's log-likelihood and gradient in three launches: each subject's weighted terms, their
// sums over blocks of subjects, and the sum of the blocks. The order of addition is that of
// cpu/copula.cpp.
#include "cuda/kernels/algorithms.cuh"
#include "cuda/kernels/copula.hpp"
#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

/// A block is one warp, so that a small cohort reaches many multiprocessors, and each thread can
/// have the most registers allowed.
constexpr unsigned kHeavyBlock = kWarp;

template <class Kind>
__global__ void __launch_bounds__(kHeavyBlock, 1) subject_kernel(CopulaBatch batch) {
  const std::size_t n = batch.view.subjects;
  const LanePlace place(n);
  if (place.item >= batch.vectors) return;
  shared::weigh_subject<Kind, double>(
      batch.view, batch.shape, batch.coefficients + place.item * batch.width, place.lane,
      batch.view.kinds[place.lane], batch.weights + batch.weight_index[place.item] * n + place.lane,
      batch.sums + place.item * shared::kSubjectSums * n + place.lane, n);
}

__global__ void block_kernel(CopulaBatch batch) {
  const std::size_t n = batch.view.subjects;
  const LanePlace place(batch.blocks);
  const std::size_t vector = place.item / (batch.width + 2);
  if (vector >= batch.vectors) return;
  const std::size_t first = place.lane * shared::kCopulaBlock;
  batch.partial[thread_index()] = shared::block_total<double>(
      batch.view, static_cast<std::uint32_t>(place.item % (batch.width + 2)), first,
      smaller(shared::kCopulaBlock, n - first),
      batch.sums + vector * shared::kSubjectSums * n + first, n);
}

struct KernelOf {
  template <class Kind>
  auto operator()(Kind /*family*/) const -> void (*)(CopulaBatch) {
    return subject_kernel<Kind>;
  }
};

}  // namespace

void evaluate_copula(const Stream& stream, const CopulaBatch& batch) {
  const std::size_t outputs = batch.vectors * (batch.width + 2);
  launch(stream, cover(batch.vectors * batch.view.subjects, kHeavyBlock),
         shared::with_family(batch.shape.family, KernelOf()), batch);
  launch(stream, cover(outputs * batch.blocks, kWarp), block_kernel, batch);
  tabulate(stream, outputs, batch.results, SumOfRun{batch.partial, batch.blocks});
}

}  // namespace censtau::cuda
