#pragma once

#include "tests/emulator/device.hpp"

namespace emulator {

inline constexpr unsigned kMostThreads = 1024;
inline constexpr std::size_t kMostShared = 48 << 10;

/// Runs every block to its end. Returns the rule that the kernel broke, if any.
std::string run_grid(const cudaLaunchConfig_t& config, Order order,
                     const std::function<void()>& kernel);

}  // namespace emulator
