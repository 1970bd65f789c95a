#include "cpu/mixtures.hpp"

#include <mutex>
#include <utility>

#include "cpu/mixture_likelihood.hpp"

namespace censtau::cpu {
namespace {

class CpuMixtures final : public core::MixtureBackend {
 public:
  CpuMixtures(core::Workers& workers, censtau_simd simd) : workers_(workers), simd_(simd) {}

  // Threads take whole fits, and whole groups of replicates.
  [[nodiscard]] std::size_t fits_at_once() const override { return 1; }
  [[nodiscard]] std::size_t replicates_at_once() const override { return 32; }

  void maximise(std::span<const core::MixtureTask> tasks) override {
    std::unique_ptr<MixtureWorkspace> workspace = borrow_workspace();
    const core::MixtureData* planned = nullptr;
    for (const core::MixtureTask& task : tasks) {
      if (std::exchange(planned, task.data) != task.data) workspace->plan.make(*task.data);
      maximise_mixture(task, *workspace, workers_, simd_);
    }
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(workspace));
  }

 private:
  std::unique_ptr<MixtureWorkspace> borrow_workspace() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return std::make_unique<MixtureWorkspace>();
    std::unique_ptr<MixtureWorkspace> workspace = std::move(idle_.back());
    idle_.pop_back();
    return workspace;
  }

  core::Workers& workers_;
  censtau_simd simd_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<MixtureWorkspace>> idle_;
};

}  // namespace

std::unique_ptr<core::MixtureBackend> make_mixtures(core::Workers& workers, censtau_simd simd) {
  return std::make_unique<CpuMixtures>(workers, simd);
}

}  // namespace censtau::cpu
