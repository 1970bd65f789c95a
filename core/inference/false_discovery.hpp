// False discovery rates: Benjamini and Hochberg's (1995), and Benjamini and Yekutieli's (2001),
// which holds however the tests depend on each other.
#pragma once

#include <span>

#include "core/model/option.hpp"

namespace censtau::core {

enum class FalseDiscovery : std::int32_t { kNone, kHochberg, kYekutieli };
inline constexpr std::array kFalseDiscoveryNames{"none", "bh", "by"};
inline constexpr Option<FalseDiscovery> kFdr(
    {.name = "fdr",
     .group = "Estimate",
     .help = "Give each pair's q-value within its group, by Benjamini and Hochberg or by Benjamini "
             "and Yekutieli",
     .default_value = 0,
     .names = one_of<kFalseDiscoveryNames>});

/// Puts each q-value in the place of its p-value. NaN is no test, and stays. In a `symmetric`
/// matrix each test stands twice.
void to_q_values(FalseDiscovery method, std::span<double> values, bool symmetric);

}  // namespace censtau::core
