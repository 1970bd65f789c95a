#pragma once

#include <cstddef>
#include <vector>

#include "core/backend/program.hpp"

namespace censtau::cuda {

struct ScheduledStep {
  std::size_t step;
  std::size_t slot;
};

/// Groups the program's steps into waves, where `slots` of its sections run side by side. A wave's
/// steps are of one kind, in order of slot, and each section's steps keep their order.
std::vector<std::vector<ScheduledStep>> schedule(const core::Program& program, std::size_t slots);

}  // namespace censtau::cuda
