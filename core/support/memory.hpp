#pragma once

#include <string>
#include <string_view>

namespace censtau::core {

/// Writes a size as, for example, "1.5 GB".
std::string describe_bytes(double bytes);

/// Refuses, naming both sizes, what exceeds the machine's memory or a cap on this process's.
/// Otherwise the system would grant the memory, and kill the process once it is used.
void require_memory(double bytes, std::string_view purpose);

}  // namespace censtau::core
