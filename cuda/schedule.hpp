#pragma once

#include <cstddef>
#include <vector>

#include "core/backend/program.hpp"

namespace censtau::cuda {

struct ScheduledStep {
  std::size_t step;
  std::size_t slot;
};

/// The program's steps in waves, where `slots` of its sections run side by side. A wave's steps are
/// of one kind, in order of slot; each section's come in their own order.
std::vector<std::vector<ScheduledStep>> schedule(const core::Program& program, std::size_t slots);

}  // namespace censtau::cuda
