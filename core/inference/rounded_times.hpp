// Times that are given as exact, but were rounded, or dated at the visit that found the event.
#pragma once

#include "core/data/frequencies.hpp"
#include "core/data/times.hpp"
#include "core/model/findings.hpp"

namespace censtau::core {

/// Warns if a time's exact values are too few for a method that fits a density.
void warn_if_rounded(Findings& findings, const Times& time, const Frequencies& frequencies = {});

/// For a design that sees a subject's entry only before its exit: whether so many events share
/// their value with an entry that the unknown order within that value would bias tau.
bool ties_bias_tau(const Times& entry, const Times& exit, const Frequencies& frequencies = {});

/// Warns if the exact times of progression before death bunch at regular intervals.
void warn_if_dated_at_scans(Findings& findings, const Times& progression, const Times& death);

}  // namespace censtau::core
