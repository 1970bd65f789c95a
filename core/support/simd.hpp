// Run-time choice of instruction set. Highway compiles a file once for each; unlike its own
// dispatch, the choice here belongs to a call and not to the process.
#pragma once

#include <censtau/censtau.h>

namespace censtau::core {

[[nodiscard]] bool simd_supported(censtau_simd simd);

/// Resolves CENSTAU_SIMD_AUTO to the widest supported set. It fails for a set that the processor
/// lacks.
censtau_simd resolve_simd(censtau_simd requested);

template <class Function>
Function choose_for(censtau_simd simd, Function avx512, Function avx2, Function portable) {
  if (simd == CENSTAU_SIMD_AVX512 && avx512 != nullptr) return avx512;
  if (simd == CENSTAU_SIMD_AVX2 && avx2 != nullptr) return avx2;
  return portable;
}

}  // namespace censtau::core

/// Gives the version of `function` for a resolved set, in a file that includes
/// hwy/foreach_target.h.
#define CENSTAU_FOR_SIMD(simd, function)                                 \
  ::censtau::core::choose_for<decltype(&HWY_STATIC_DISPATCH(function))>( \
      simd, HWY_CHOOSE_AVX3(function), HWY_CHOOSE_AVX2(function), &HWY_STATIC_DISPATCH(function))
