// Counts the multiply-adds of the host's dense algebra. The linker sends the library's calls of
// dense_kernels() here.
#pragma once

#include <cstdint>

namespace emulator {

/// Since the program began.
std::uint64_t host_multiply_adds();

}  // namespace emulator
