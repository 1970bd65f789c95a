// The one file that names the backends.
#include "core/backend/engine.hpp"

#include "core/backend/automatic.hpp"
#include "core/support/simd.hpp"
#include "cpu/cpu_backend.hpp"
#include "cpu/mixtures.hpp"

#ifdef CENSTAU_WITH_CUDA
#include "cuda/cuda_backend.hpp"
#endif

namespace censtau::core {
namespace {

#ifdef CENSTAU_WITH_CUDA

Gpu gpu_at(int device, Workers& workers, censtau_simd simd) {
  return {.rates = [device] { return cuda::rates_of(device); },
          .start =
              [device, &workers, simd] {
                cuda::require_device(device);
                return cuda::make_backend(device, workers, {}, cpu::make_mixtures(workers, simd));
              }};
}

std::vector<Device> list_gpus() { return cuda::list_devices(); }

#else

constexpr const char* kNoCuda = "this build of censtau has no CUDA backend";

Gpu gpu_at(int /*device*/, Workers& /*workers*/, censtau_simd /*simd*/) {
  return {.rates = []() -> DeviceRates { throw NoDevice(kNoCuda); },
          .start = []() -> std::unique_ptr<Backend> { throw NoDevice(kNoCuda); }};
}

std::vector<Device> list_gpus() { return {{CENSTAU_BACKEND_CUDA, 0, false, kNoCuda}}; }

#endif

}  // namespace

Engine::Engine(const censtau_execution& execution)
    : workers(execution.threads, execution.progress, execution.user_data),
      simd(resolve_simd(static_cast<censtau_simd>(execution.simd))) {
  Gpu gpu = gpu_at(execution.device, workers, simd);
  if (execution.backend == CENSTAU_BACKEND_CUDA) {
    try {
      backend = gpu.start();
    } catch (const DeviceFailure& failure) {
      refuse_backend(failure);
    }
    return;
  }
  backend = cpu::make_backend(workers, simd);
  if (execution.backend == CENSTAU_BACKEND_CPU) return;
  // Naming a device other than the default says that it is expected to be there.
  gpu.expected = execution.device != 0;
  backend = make_automatic(std::move(backend), std::move(gpu), workers.threads());
}

std::vector<Device> list_devices() {
  std::vector<Device> devices = list_gpus();
  devices.insert(devices.begin(), {CENSTAU_BACKEND_CPU, 0, true, cpu::describe()});
  return devices;
}

}  // namespace censtau::core
