#include "core/support/system.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <thread>

#include "core/support/control_group.hpp"

#ifdef _WIN32
#define NOMINMAX 1
#include <windows.h>
#else
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace censtau::core {

int available_cores() {
  static const double kQuota = std::max(1.0, std::ceil(read_group_caps().cores));
  const auto within_quota = [](double cores) { return static_cast<int>(std::min(cores, kQuota)); };
#ifdef __linux__
  // This comes first because hardware_concurrency() reads a file, which outlasts a small estimate.
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return within_quota(CPU_COUNT(&allowed));
#endif
  return within_quota(std::max(1U, std::thread::hardware_concurrency()));
}

double available_bytes() {
#ifdef _WIN32
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  return GlobalMemoryStatusEx(&status) != 0 ? static_cast<double>(status.ullTotalPhys) : HUGE_VAL;
#else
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
#endif
}

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);
#endif
}

}  // namespace censtau::core
