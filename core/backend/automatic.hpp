// The backend `auto`: each operation goes where it costs less, and back to the CPU if that fails.
#pragma once

#include <memory>

#include "core/backend/device_choice.hpp"

namespace censtau::core {

std::unique_ptr<Backend> make_automatic(std::unique_ptr<Backend> cpu, Gpu gpu, int threads);

}  // namespace censtau::core
