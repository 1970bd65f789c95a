#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

/// Where the NPMLE of a censored time reaches a half. An end is infinite if that is beyond all that
/// was seen on that side.
Bounds median_of(const Sample& sample, const Times& time, const Context& context);

}  // namespace censtau::core
