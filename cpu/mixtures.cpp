#include "cpu/mixtures.hpp"

#include <mutex>
#include <optional>

#include "core/numerics/softmax.hpp"
#include "cpu/mixture_lanes.hpp"
#include "cpu/mixture_sums.hpp"

namespace censtau::cpu {
namespace {

class CpuMixture final : public core::Mixture {
 public:
  CpuMixture(const core::MixtureData& data, std::span<const double> weights, core::Workers& workers,
             censtau_simd simd)
      : data_(data), weights_(weights), workers_(workers), simd_(simd) {}

  void evaluate(const core::MixtureTask& task) {
    if (!task.which.empty()) {
      std::call_once(lanes_made_, [&] { lanes_.emplace(data_, simd_); });
      return lanes_->evaluate(task, weights_);
    }
    std::call_once(sums_made_, [&] { sums_.emplace(data_, core::dense_kernels(simd_), workers_); });
    const core::Softmax& softmax = *task.softmax;
    core::Matrix c = softmax.weights(task.theta);
    if (task.information != nullptr) {
      *task.information = sums_->information(c, weights_, softmax.x_basis(), softmax.y_basis());
      return;
    }
    core::Matrix by_weight;
    task.out[0] = sums_->evaluate(c, weights_, by_weight);
    core::Matrix surplus = through_softmax(c, std::move(by_weight));
    std::ranges::copy(softmax.project(surplus), &task.out[1]);
    if (task.surplus != nullptr) *task.surplus = std::move(surplus);
    if (task.weights != nullptr) *task.weights = std::move(c);
  }

 private:
  const core::MixtureData& data_;
  std::span<const double> weights_;
  core::Workers& workers_;
  censtau_simd simd_;
  std::once_flag sums_made_;
  std::once_flag lanes_made_;
  std::optional<MixtureSums> sums_;
  std::optional<MixtureLanes> lanes_;
};

class CpuMixtures final : public core::MixtureBackend {
 public:
  CpuMixtures(core::Workers& workers, censtau_simd simd) : workers_(workers), simd_(simd) {}

  // Threads take whole fits, and whole groups of replicates.
  [[nodiscard]] std::size_t fits_at_once() const override { return 1; }
  [[nodiscard]] std::size_t replicates_at_once() const override { return 64; }

  std::unique_ptr<core::Mixture> hold(const core::MixtureData& data,
                                      std::span<const double> weights) override {
    return std::make_unique<CpuMixture>(data, weights, workers_, simd_);
  }

  void evaluate(std::span<const core::MixtureTask> tasks) override {
    workers_.for_each(tasks.size(), [&](std::size_t t) {
      static_cast<CpuMixture*>(tasks[t].mixture)->evaluate(tasks[t]);
    });
  }

  void factor(std::span<const core::FactorTask> tasks) override {
    workers_.for_each(tasks.size(),
                      [&](std::size_t t) { factor_on_host(core::dense_kernels(simd_), tasks[t]); });
  }

 private:
  core::Workers& workers_;
  censtau_simd simd_;
};

}  // namespace

std::unique_ptr<core::MixtureBackend> make_mixtures(core::Workers& workers, censtau_simd simd) {
  return std::make_unique<CpuMixtures>(workers, simd);
}

}  // namespace censtau::cpu
