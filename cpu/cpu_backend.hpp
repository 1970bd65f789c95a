#pragma once

#include <memory>
#include <string>

#include "core/backend/backend.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

/// `simd` must name one instruction set, as core::resolve_simd returns it.
std::unique_ptr<core::Backend> make_backend(core::Workers& workers, censtau_simd simd);

std::string describe();

}  // namespace censtau::cpu
