#pragma once

#include <memory>

#include "core/backend/gehan.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

std::unique_ptr<core::GehanEvaluator> make_gehan(const core::GehanData& data,
                                                 core::Workers& workers, censtau_simd simd);

}  // namespace censtau::cpu
