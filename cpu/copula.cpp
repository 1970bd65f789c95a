// The copulas' likelihood, with one subject in each lane of a vector.
#include "cpu/copula.hpp"

#include <algorithm>
#include <array>

#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/copula.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::cpu::HWY_NAMESPACE {

using Subjects[[gnu::vector_size(HWY_TARGET == HWY_AVX2 ? 32 : 16)]] = double;

/// Holds the weights and the weighted outputs of one block of subjects.
struct Block {
  /// A vector that begins at the last subject runs into the padding.
  static constexpr std::size_t kStride = shared::kCopulaBlock + shared::kMostCopulaLanes;

  std::size_t first;
  HWY_ALIGN std::array<double, kStride> weights;
  HWY_ALIGN std::array<double, shared::kSubjectSums * kStride> sums;
};

constexpr std::uint32_t kAnyKind = 256;

/// Weighs the block's subjects from `begin` to `end`, which are of one kind. The last vector may
/// run into the next kind, whose own vectors then replace those results. If kKind names the kind,
/// the compiler drops the branches for all others.
template <class Copula, std::uint32_t kKind = kAnyKind>
HWY_NOINLINE void weigh_run(const shared::CopulaView& view, shared::CopulaShape shape,
                            const double* coefficients, std::size_t begin, std::size_t end,
                            Block& block) {
  const std::uint32_t kind = kKind == kAnyKind ? view.kinds[block.first + begin] : kKind;
  for (std::size_t k = begin; k < end; k += shared::kLanesOf<Subjects>)
    shared::weigh_subject<Copula, Subjects>(view, shape, coefficients, block.first + k, kind,
                                            &block.weights[k], &block.sums[k], Block::kStride);
}

/// Under independence, where the margins are chosen, the branches cost half as much as the
/// arithmetic. So there the four kinds of right-censored data have code of their own.
template <class Copula>
auto weigh_run_for(std::uint32_t kind) {
  if constexpr (Copula::kFamily == shared::Family::kIndependence) {
    constexpr std::uint32_t kCensoredX = shared::kHasLeft;
    constexpr std::uint32_t kExactX = shared::kHasLeft | shared::kIsExact;
    constexpr std::uint32_t kCensoredY = kCensoredX << shared::kBitsATime;
    constexpr std::uint32_t kExactY = kExactX << shared::kBitsATime;
    if (kind == (kExactX | kExactY)) return &weigh_run<Copula, kExactX | kExactY>;
    if (kind == (kExactX | kCensoredY)) return &weigh_run<Copula, kExactX | kCensoredY>;
    if (kind == (kCensoredX | kExactY)) return &weigh_run<Copula, kCensoredX | kExactY>;
    if (kind == (kCensoredX | kCensoredY)) return &weigh_run<Copula, kCensoredX | kCensoredY>;
  }
  return &weigh_run<Copula>;
}

/// Sums the weighted gradients and log-likelihoods of one block of subjects. The blocks are later
/// added in order, so the result does not depend on the threads.
template <class Copula>
void total_block(const shared::CopulaView& view, shared::CopulaShape shape,
                 const double* coefficients, const double* weights, std::size_t number,
                 std::span<double> totals) {
  Block block;
  block.first = number * shared::kCopulaBlock;
  const std::size_t count = std::min(shared::kCopulaBlock, view.subjects - block.first);
  for (std::size_t k = 0; k < Block::kStride; ++k)
    block.weights[k] = k < count ? weights[block.first + k] : 0;
  const std::uint8_t* const kinds = view.kinds + block.first;
  for (std::size_t begin = 0, end = 0; begin < count; begin = end) {
    end = static_cast<std::size_t>(std::upper_bound(kinds + begin, kinds + count, kinds[begin]) -
                                   kinds);
    weigh_run_for<Copula>(kinds[begin])(view, shape, coefficients, begin, end, block);
  }
  for (std::uint32_t output = 0; output < totals.size(); ++output)
    totals[output] = shared::block_total<Subjects>(view, output, block.first, count,
                                                   block.sums.data(), Block::kStride);
}

/// This is a template so that it is compiled only for the instruction sets that are chosen below.
template <class Real = Subjects>
auto total_block_for(shared::Family family) {
  return shared::with_family<Real>(family,
                                   []<class Copula>(Copula) { return &total_block<Copula>; });
}

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {
namespace {

class CpuCopula final : public core::CopulaEvaluator {
 public:
  CpuCopula(const core::CopulaData& data, censtau_simd simd, core::Workers& workers)
      : data_(data), simd_(simd), workers_(workers) {}

  void set_weights(std::span<const double> weights) override { weights_ = weights; }

  void evaluate(shared::CopulaShape shape, std::span<const double> coefficients,
                std::span<const std::uint32_t> weight_index, std::span<double> results) override {
    // A processor with AVX-512 takes the code for AVX2, which spares a third copy of each family.
    const auto sum_block = core::choose_for<decltype(&HWY_STATIC_DISPATCH(total_block_for<>))>(
        simd_, HWY_CHOOSE_AVX2(total_block_for<>), HWY_CHOOSE_AVX2(total_block_for<>),
        &HWY_STATIC_DISPATCH(total_block_for<>))(shape.family);
    const shared::CopulaView view = data_.view();
    const std::size_t outputs = data_.outputs();
    const std::size_t blocks = data_.blocks();
    const std::size_t count = weight_index.size() * blocks;
    std::vector<double> block_totals(count * outputs);
    // Fewer blocks than this are done before a thread could start.
    constexpr std::size_t kBlocksATask = 48;
    workers_.for_each((count + kBlocksATask - 1) / kBlocksATask, [&](std::size_t task) {
      for (std::size_t b = task * kBlocksATask; b < std::min(count, (task + 1) * kBlocksATask);
           ++b) {
        sum_block(view, shape, &coefficients[b / blocks * data_.width()],
                  &weights_[weight_index[b / blocks] * view.subjects], b % blocks,
                  std::span(block_totals).subspan(b * outputs, outputs));
      }
    });
    std::ranges::fill(results, 0.0);
    for (std::size_t b = 0; b < count; ++b) {
      for (std::size_t o = 0; o < outputs; ++o)
        results[b / blocks * outputs + o] += block_totals[b * outputs + o];
    }
  }

 private:
  const core::CopulaData& data_;
  censtau_simd simd_;
  core::Workers& workers_;
  std::span<const double> weights_;
};

}  // namespace

std::unique_ptr<core::CopulaEvaluator> make_copula(const core::CopulaData& data, censtau_simd simd,
                                                   core::Workers& workers) {
  return std::make_unique<CpuCopula>(data, simd, workers);
}

}  // namespace censtau::cpu
#endif
