#pragma once

#include "core/estimators/smooth/observations.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// The observations of the serial design, for a mixture of the first time and the gap. A subject's
/// likelihood integrates the first time u over its interval, with the gap in (left - u, right - u]
/// of the second time.
Observations observe_gaps(const Sample& sample, TimePair pair, const Context& context);

}  // namespace censtau::core
