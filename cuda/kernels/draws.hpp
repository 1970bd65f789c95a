#pragma once

#include "core/backend/ranges.hpp"
#include "core/shared/impute.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

/// Fills out[unit * replicates.count + replicate]. Past `shared_tally` units, that takes four more
/// bytes for each entry that is not 32 bits.
template <class Entry>
void draw_multiplicities(const Stream& stream, std::size_t units,
                         const core::Replicates& replicates, std::size_t shared_tally, Entry* out);

/// Fills out[(imputation - first) * members + member].
void draw_imputations(const Stream& stream, shared::ImputeView view, std::size_t members,
                      std::uint64_t seed, std::size_t first, std::size_t count,
                      shared::Imputed* out);

}  // namespace censtau::cuda
