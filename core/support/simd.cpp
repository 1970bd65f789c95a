#include "core/support/simd.hpp"

#include <hwy/targets.h>

#include <string>

#include "core/support/failure.hpp"

namespace censtau::core {

bool simd_supported(censtau_simd simd) {
  // Asked once: in a virtual machine each CPUID is a trip to the hypervisor.
  static const auto targets = hwy::SupportedTargets() & HWY_TARGETS;
  if (simd == CENSTAU_SIMD_AVX512) return (targets & HWY_AVX3) != 0;
  if (simd == CENSTAU_SIMD_AVX2) return (targets & HWY_AVX2) != 0;
  return true;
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
