// The one file that names the backends.
#include "core/backend/engine.hpp"

#include "core/support/failure.hpp"
#include "core/support/simd.hpp"
#include "cpu/cpu_backend.hpp"

#ifdef CENSTAU_WITH_CUDA
#include "cuda/cuda_backend.hpp"
#endif

namespace censtau::core {
namespace {

#ifdef CENSTAU_WITH_CUDA

std::unique_ptr<Backend> make_gpu(int device, Workers& workers) {
  cuda::require_device(device);
  return cuda::make_backend(device, workers);
}

std::vector<Device> list_gpus() { return cuda::list_devices(); }

#else

constexpr const char* kNoCuda = "this build of censtau has no CUDA backend";

std::unique_ptr<Backend> make_gpu(int /*device*/, Workers& /*workers*/) {
  throw Failure(CENSTAU_BACKEND_ERROR, kNoCuda);
}

std::vector<Device> list_gpus() { return {{CENSTAU_BACKEND_CUDA, 0, false, kNoCuda}}; }

#endif

// Starting CUDA takes a good part of a second, so only a job that would keep the CPU's threads busy
// for about that long goes to the GPU. The rates are a core's; docs/gpu.md has their basis.
bool gpu_would_gain(const Workload& job, int threads) {
  constexpr double kSubjectsPerSecond = 5e6;
  constexpr double kResampledPerSecond = 2e8;
  const double subjects = static_cast<double>(job.subjects) * static_cast<double>(job.pairs);
  const double seconds = subjects / kSubjectsPerSecond +
                         subjects * static_cast<double>(job.replicates) / kResampledPerSecond;
  return seconds > threads;
}

}  // namespace

Engine::Engine(const censtau_execution& execution, const Workload& workload)
    : workers(execution.threads, execution.progress, execution.user_data),
      simd(resolve_simd(static_cast<censtau_simd>(execution.simd))) {
  const bool demanded = execution.backend == CENSTAU_BACKEND_CUDA;
  if (demanded ||
      (execution.backend == CENSTAU_BACKEND_AUTO && gpu_would_gain(workload, workers.threads()))) {
    try {
      backend = make_gpu(execution.device, workers);
    } catch (const Failure& failure) {
      // Naming a device other than the default says that it is expected to be there.
      if (demanded || execution.device != 0) {
        throw Failure(CENSTAU_BACKEND_ERROR,
                      std::string("the CUDA backend is not available: ") + failure.what());
      }
    }
  }
  if (!backend) backend = cpu::make_backend(workers, simd);
}

std::vector<Device> list_devices() {
  std::vector<Device> devices = list_gpus();
  devices.insert(devices.begin(), {CENSTAU_BACKEND_CPU, 0, true, cpu::describe()});
  return devices;
}

}  // namespace censtau::core
