#include <fmt/core.h>

#include <array>
#include <span>

#include "core/abi/guard.hpp"
#include "core/analysis/table.hpp"
#include "core/estimators/imputation/imputed_method.hpp"
#include "core/estimators/regression/adjusted.hpp"
#include "core/estimators/simulation/scenario.hpp"

using namespace censtau::core;

const char* censtau_version() { return CENSTAU_VERSION; }

const char* censtau_name(int32_t enumeration, int32_t value) {
  // These lists are in the order of censtau_enumeration.
  const std::array all = std::to_array<Names>(
      {kDesignNames, method_names(), kMeasureNames, kErrorNames, kScaleNames, kBackendNames,
       kSimdNames, kCensoringNames, kImputeFromNames, kCopulaNames, kMarginNames, kAdjustNames});
  if (static_cast<std::size_t>(enumeration) >= all.size()) return nullptr;
  const Names names = all[static_cast<std::size_t>(enumeration)];
  const auto index = static_cast<std::size_t>(value);
  return index < names.size() ? names[index] : nullptr;
}

void censtau::core::require_enumerator(censtau_enumeration enumeration, std::int32_t value,
                                       const char* name) {
  if (censtau_name(enumeration, value) != nullptr) return;
  throw Failure(CENSTAU_INVALID_ARGUMENT, fmt::format("{} is not a value of '{}'", value, name));
}
