// The one file that names the backends.
#include "core/backend/engine.hpp"

#include "core/support/failure.hpp"
#include "core/support/simd.hpp"
#include "cpu/cpu_backend.hpp"

namespace censtau::core {

constexpr const char* kNoCuda = "this build of censtau has no CUDA backend";

Engine::Engine(const censtau_execution& execution, const Workload& /*workload*/)
    : workers(execution.threads, execution.progress, execution.user_data),
      simd(resolve_simd(static_cast<censtau_simd>(execution.simd))) {
  if (execution.backend == CENSTAU_BACKEND_CUDA) throw Failure(CENSTAU_BACKEND_ERROR, kNoCuda);
  backend = cpu::make_backend(workers, simd);
}

std::vector<Device> list_devices() {
  return {{CENSTAU_BACKEND_CPU, 0, true, cpu::describe()},
          {CENSTAU_BACKEND_CUDA, 0, false, kNoCuda}};
}

}  // namespace censtau::core
