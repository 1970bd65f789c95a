// S(t) = the product over event times u <= t of 1 - d(u) / r(u), where r counts only the subjects
// that have entered (Tsai, Jewell and Wang 1987).
#pragma once

#include "core/backend/ranges.hpp"
#include "core/data/sample.hpp"
#include "core/model/frame.hpp"

namespace censtau::core {

/// The product-limit estimate for a right-censored y whose subjects are at risk only after their
/// entry, x. It is conditional on outliving the first entry.
Frame survival_with_delayed_entry(const Sample& sample, TimePair pair);

}  // namespace censtau::core
