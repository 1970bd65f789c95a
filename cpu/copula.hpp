#pragma once

#include <memory>

#include "core/backend/copula.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

std::unique_ptr<core::CopulaEvaluator> make_copula(const core::CopulaData& data, censtau_simd simd,
                                                   core::Workers& workers);

}  // namespace censtau::cpu
