#pragma once

#include <span>

#include "core/model/estimate.hpp"
#include "core/model/frame.hpp"

namespace censtau::core {

/// For each pair of times, Wald's test that its groups have one value, with Holm's adjustment.
Frame compare_groups(std::span<const Estimate> estimates);

}  // namespace censtau::core
