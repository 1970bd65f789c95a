#include "core/support/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "core/support/control_group.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

double available_bytes() {
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  double bytes = page * static_cast<double>(sysconf(_SC_PHYS_PAGES));
  std::array<double, 6> pages{};  // The first is the address space in use, and the last the data.
  std::ifstream in_use("/proc/self/statm");
  for (double& count : pages) in_use >> count;
  for (const auto& [resource, used] :
       {std::pair(RLIMIT_AS, pages.front()), std::pair(RLIMIT_DATA, pages.back())}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0)
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) - page * used);
  }
  return std::max(0.0, std::min(bytes, read_group_caps().bytes));
}

}  // namespace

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
