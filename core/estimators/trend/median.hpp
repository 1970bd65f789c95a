#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

/// The median of a censored time: the range over which its NPMLE reaches a half. An end is infinite
/// if the median is beyond all that was seen on that side.
Bounds median_of(const Sample& sample, const Times& time, const Context& context);

}  // namespace censtau::core
