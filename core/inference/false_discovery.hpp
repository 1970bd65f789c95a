// False discovery rates: Benjamini and Hochberg's (1995), and Benjamini and Yekutieli's (2001),
// which holds however the tests depend on each other.
#pragma once

#include <span>

#include "core/model/estimate.hpp"
#include "core/model/option.hpp"

namespace censtau::core {

enum class FalseDiscovery : std::int32_t { kNone, kBenjaminiHochberg, kBenjaminiYekutieli };
inline constexpr std::array kFalseDiscoveryNames{"none", "bh", "by"};
inline constexpr Option<FalseDiscovery> kFdr(
    {.name = "fdr",
     .group = "Estimate",
     .help = "Give each pair's q-value within its group, by Benjamini and Hochberg or by Benjamini "
             "and Yekutieli",
     .default_value = 0,
     .names = one_of<kFalseDiscoveryNames>});

/// Replaces each p-value by its q-value. For the i-th smallest of m,
///
///   q = min(1, the least of c m p_(j) / j over j >= i),
///
/// where c is 1 for Benjamini and Hochberg, and 1 + 1/2 + ... + 1/m for Benjamini and Yekutieli. A
/// NaN is not a test, and stays. In a `symmetric` matrix each test appears twice, and counts once.
void to_q_values(FalseDiscovery method, std::span<double> values, bool symmetric);

/// Gives each of one group's estimates the detail `q_value`.
void add_q_values(std::span<Estimate> group, FalseDiscovery method);

}  // namespace censtau::core
