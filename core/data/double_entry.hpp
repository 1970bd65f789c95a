#pragma once

#include "core/data/sample.hpp"

namespace censtau::core {

/// Enters each row as (x, y) and again as (y, x), so that nothing depends on which member of a pair
/// came first. The two entries form one cluster, unless the cohort already has clusters.
Sample double_entry(const Cohort& cohort, std::size_t x, std::size_t y,
                    const std::vector<std::uint32_t>& rows);

}  // namespace censtau::core
