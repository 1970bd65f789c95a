#pragma once

#include "core/backend/ranges.hpp"
#include "core/backend/shared/impute.hpp"
#include "cuda/runtime.hpp"

namespace censtau::cuda {

/// Fills tally[unit * replicates.count + replicate].
void draw_multiplicities(const Stream& stream, std::size_t units,
                         const core::Replicates& replicates, std::uint32_t* tally);

/// Fills out[(imputation - first) * members + member].
void draw_imputations(const Stream& stream, shared::ImputeView view, std::size_t members,
                      std::uint64_t seed, std::size_t first, std::size_t count,
                      shared::Imputed* out);

template <class Entry>
void convert_counts(const Stream& stream, std::size_t size, const std::uint32_t* counts,
                    Entry* out);

}  // namespace censtau::cuda
