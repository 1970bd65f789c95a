#pragma once

#include "cuda/call.hpp"

namespace censtau::cuda {

void draw_replicates(const Call& call, std::size_t units, const core::Replicates& replicates,
                     std::span<std::uint32_t> multiplicities);

void impute_members(const Call& call, const core::ImputePlan& plan, std::uint64_t seed,
                    std::span<shared::Imputed> draws);

}  // namespace censtau::cuda
