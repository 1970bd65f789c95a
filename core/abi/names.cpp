#include <fmt/core.h>

#include <array>
#include <span>

#include "core/abi/guard.hpp"

namespace {

constexpr std::array kDesigns{"parallel", "serial", "truncated", "semicompeting"};
constexpr std::array kMethods{"auto",    "kendall",     "ipcw",     "smooth", "imputed",
                              "oakes",   "conditional", "midpoint", "km",     "km-logistic",
                              "km-tree", "km-forest",   "gehan"};
constexpr std::array kMeasures{"tau", "rho", "coefficient"};
constexpr std::array kErrors{"auto",  "none",     "jackknife", "bootstrap",
                             "delta", "sandwich", "profile"};
constexpr std::array kScales{"auto", "log", "linear"};
constexpr std::array kBackends{"auto", "cpu", "cuda"};
constexpr std::array kSimd{"auto", "portable", "avx2", "avx512"};

constexpr std::array kCensorings{"auto", "independent", "common", "general"};

constexpr std::array kSources{"npmle", "smooth"};
constexpr std::array kCopulas{"clayton", "frank",   "gumbel",     "gaussian",
                              "student", "mixture", "clayton-cdf"};
constexpr std::array kMargins{"exponential", "lognormal", "loglogistic", "logstudent", "bimodal"};

constexpr std::array kAdjustments{"none", "log", "identity"};

using Names = std::span<const char* const>;
constexpr std::array kEnumerations{Names(kDesigns), Names(kMethods),    Names(kMeasures),
                                   Names(kErrors),  Names(kScales),     Names(kBackends),
                                   Names(kSimd),    Names(kCensorings), Names(kSources),
                                   Names(kCopulas), Names(kMargins),    Names(kAdjustments)};

}  // namespace

const char* censtau_version() { return CENSTAU_VERSION; }

const char* censtau_name(int32_t enumeration, int32_t value) {
  if (static_cast<std::size_t>(enumeration) >= kEnumerations.size()) return nullptr;
  const Names names = kEnumerations[static_cast<std::size_t>(enumeration)];
  const auto index = static_cast<std::size_t>(value);
  return index < names.size() ? names[index] : nullptr;
}

void censtau::core::require_enumerator(censtau_enumeration enumeration, std::int32_t value,
                                       const char* name) {
  if (censtau_name(enumeration, value) != nullptr) return;
  throw Failure(CENSTAU_INVALID_ARGUMENT, fmt::format("{} is not a value of '{}'", value, name));
}
