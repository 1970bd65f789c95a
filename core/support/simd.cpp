#include "core/support/simd.hpp"

#include <hwy/detect_targets.h>

#include <string>

#include "core/support/failure.hpp"

namespace censtau::core {

bool simd_supported(censtau_simd simd) {
#if (HWY_TARGETS & HWY_AVX2) != 0
  // These are features that Highway's code for each instruction set assumes.
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
                    __builtin_cpu_supports("fma") && __builtin_cpu_supports("aes");
  const bool avx512 = (HWY_TARGETS & HWY_AVX3) != 0 && avx2 && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
#else
  const bool avx2 = false;
  const bool avx512 = false;
#endif
  if (simd == CENSTAU_SIMD_AVX512) return avx512;
  return simd != CENSTAU_SIMD_AVX2 || avx2;
}

censtau_simd resolve_simd(censtau_simd requested) {
  if (requested == CENSTAU_SIMD_AUTO) {
    if (simd_supported(CENSTAU_SIMD_AVX512)) return CENSTAU_SIMD_AVX512;
    return simd_supported(CENSTAU_SIMD_AVX2) ? CENSTAU_SIMD_AVX2 : CENSTAU_SIMD_PORTABLE;
  }
  if (!simd_supported(requested)) {
    throw Failure(CENSTAU_BACKEND_ERROR, std::string("this processor does not have ") +
                                             censtau_name(CENSTAU_ENUM_SIMD, requested));
  }
  return requested;
}

}  // namespace censtau::core
