#include "cpu/copula.hpp"

#include <algorithm>
#include <array>

namespace censtau::cpu {
namespace {

using shared::kCopulaBlock;

/// One subject's entries in a block's table, which has a row for each shared::SubjectSum.
struct BlockColumn {
  double& operator[](std::size_t sum) const { return first[sum * kCopulaBlock]; }

  double* first;
};

/// Sums the weighted gradients and log-likelihoods of one block of subjects. The blocks are later
/// added in order, so the result does not depend on the threads.
template <class Kind>
void total_block(const shared::CopulaView& view, shared::CopulaShape shape,
                 const double* coefficients, const double* weights, std::size_t block,
                 std::span<double> totals) {
  std::array<double, shared::kSubjectSums * kCopulaBlock> sums;
  const std::size_t first = block * kCopulaBlock;
  const std::size_t count = std::min(kCopulaBlock, view.subjects - first);
  for (std::size_t k = 0; k < count; ++k) {
    if (weights[first + k] > 0)
      shared::score_subject<Kind>(view, shape, coefficients, first + k, BlockColumn{&sums[k]});
  }
  for (std::uint32_t output = 0; output < totals.size(); ++output)
    totals[output] =
        shared::block_total(view, output, first, count, sums.data(), kCopulaBlock, weights);
}

class CpuCopula final : public core::CopulaEvaluator {
 public:
  CpuCopula(const core::CopulaData& data, core::Workers& workers)
      : data_(data), workers_(workers) {}

  void set_weights(std::span<const double> weights) override { weights_ = weights; }

  void evaluate(shared::CopulaShape shape, std::span<const double> coefficients,
                std::span<const std::uint32_t> weight_index, std::span<double> results) override {
    const auto sum_block =
        shared::with_family(shape.family, []<class Kind>(Kind) { return &total_block<Kind>; });
    const shared::CopulaView view = data_.view();
    const std::size_t outputs = data_.outputs();
    const std::size_t blocks = data_.blocks();
    const std::size_t count = weight_index.size() * blocks;
    std::vector<double> block_totals(count * outputs);
    // Fewer blocks than this are done before a thread could start.
    constexpr std::size_t kBlocksATask = 12;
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
  core::Workers& workers_;
  std::span<const double> weights_;
};

}  // namespace

std::unique_ptr<core::CopulaEvaluator> make_copula(const core::CopulaData& data,
                                                   core::Workers& workers) {
  return std::make_unique<CpuCopula>(data, workers);
}

}  // namespace censtau::cpu
