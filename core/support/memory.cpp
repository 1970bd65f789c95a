#include "core/support/memory.hpp"

#include <fmt/core.h>

#include <array>

#include "core/support/failure.hpp"
#include "core/support/system.hpp"

namespace censtau::core {

std::string describe_bytes(double bytes) {
  constexpr std::array kUnits{"kB", "MB", "GB", "TB", "PB"};
  std::size_t unit = 0;
  for (bytes /= 1000; bytes >= 999.5 && unit + 1 < kUnits.size(); ++unit) bytes /= 1000;
  return fmt::format("{:.3g} {}", bytes, kUnits[unit]);
}

void require_memory(double bytes, std::string_view purpose) {
  constexpr double kWorthAsking = 64e6;
  if (bytes < kWorthAsking) return;
  const double available = available_bytes();
  if (bytes <= available) return;
  throw Failure(CENSTAU_OUT_OF_MEMORY,
                fmt::format("{} would need {} of memory, and this process can have {}", purpose,
                            describe_bytes(bytes), describe_bytes(available)));
}

}  // namespace censtau::core
