// Differences between the estimates of one call: of two terms within a group, with the covariance
// that their shared subjects give, and of one term between two groups, which are independent. Each
// has Wald's interval and test, and Holm's adjustment over them all.
#pragma once

#include <span>

#include "core/model/estimate.hpp"
#include "core/model/frame.hpp"

namespace censtau::core {

inline constexpr Option<bool> kContrasts(
    {.name = "contrasts",
     .group = "Estimate",
     .help = "Also give the differences between scores, and between groups, on the subjects who "
             "have every score"});

/// Fails if there would be nothing to contrast, no errors, or too many differences to read.
void require_contrastable(std::size_t groups, std::size_t terms, const Options& options);

/// Records in the estimates that contrasts were asked for, so that a stored answer shows them too.
void mark_contrasted(std::span<Estimate> estimates);
bool are_contrasted(std::span<const Estimate> estimates);

/// Returns a row for each difference: a, b, estimate (a less b), se, ci_low, ci_high, p_value and
/// p_holm. The estimates are of one group after another, with the same terms in each.
Frame contrasts_of(std::span<const Estimate> estimates);

}  // namespace censtau::core
