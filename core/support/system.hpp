// All that the library asks of the operating system.
#pragma once

#include <cstddef>

namespace censtau::core {

/// The cores that this process may run on.
int available_cores();

/// The machine's memory, or what is left under a cap on this process's.
double available_bytes();

void prefer_huge_pages(void* memory, std::size_t bytes);

}  // namespace censtau::core
