#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

/// The method asked for, or the design's first that takes every pair. Fails, saying why, if there
/// is none.
const Method& choose_method(const censtau_options& options, std::span<const Times> times,
                            std::span<const TimePair> pairs);

}  // namespace censtau::core
