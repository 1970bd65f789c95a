#pragma once

#include <censtau/censtau.h>

#include "core/backend/mixture.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

std::unique_ptr<core::MixtureBackend> make_mixtures(core::Workers& workers, censtau_simd simd);

}  // namespace censtau::cpu
