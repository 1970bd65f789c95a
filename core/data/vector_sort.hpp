// Highway's vectorised quicksort (Wassenberg et al. 2022). It is compiled here from Highway's
// headers, so that a build which links none of its libraries, as pip's and R's, sorts as fast.
#pragma once

#include <censtau/censtau.h>

#include <cstdint>
#include <span>

namespace censtau::core {

/// Sorts the words and returns true. For a portable `simd` it leaves them and returns false, since
/// without wide vectors Highway falls back to heapsort.
[[nodiscard]] bool vector_sort(censtau_simd simd, std::span<std::uint64_t> words);

}  // namespace censtau::core
