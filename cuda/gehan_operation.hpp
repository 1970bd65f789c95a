#pragma once

#include "cuda/call.hpp"

namespace censtau::cuda {

std::unique_ptr<core::GehanEvaluator> make_gehan(const Call& call, const core::GehanData& data);

}  // namespace censtau::cuda
