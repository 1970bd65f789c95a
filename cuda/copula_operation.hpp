#pragma once

#include "core/backend/copula.hpp"
#include "cuda/call.hpp"

namespace censtau::cuda {

std::unique_ptr<core::CopulaEvaluator> make_copula(const Call& call, const core::CopulaData& data);

}  // namespace censtau::cuda
