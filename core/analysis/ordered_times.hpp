#pragma once

#include "core/data/frequencies.hpp"
#include "core/data/times.hpp"
#include "core/model/findings.hpp"

namespace censtau::core {

/// Warns if times analysed as parallel are in one order but for a few rows, and says what they look
/// like: progression-free and overall survival, semi-competing risks, or successive events.
void warn_if_ordered(Findings& findings, const Times& x, const Times& y,
                     const Frequencies& frequencies = {});

}  // namespace censtau::core
