// What the pair counts say about the data, whichever method estimates tau.
#pragma once

#include <functional>

#include "core/estimators/pairs/totals.hpp"

namespace censtau::core {

using TotalsConsumer = std::function<void(std::size_t pair, const PairSums&, const SampleTotals&)>;

/// Fills in each estimate's unweighted pair counts, and passes the weighted sums to `consume`.
void total_batch(const Batch& batch, const Context& context, bool per_subject,
                 const TotalsConsumer& consume);

/// The least and the most that the sample's tau-a could be, were every time known: (C - D - U) / N
/// and (C - D + U) / N, where censoring leaves U pairs unordered.
struct TauBounds {
  double low = -1;
  double high = 1;
};
TauBounds note_bounds(Estimate& estimate, const SampleTotals& totals);

/// Among the subjects whose event is seen, the share of pairs whose intervals overlap.
double overlap_share(const Times& time, Backend& backend);

void warn_no_comparable_pairs(
    Estimate& estimate, const Phrase& cause = "no two subjects can be compared in both times");

/// Whether each time orders some two subjects. If not, warns and names the cause.
bool check_ordered(Estimate& estimate, const Times& x, const Times& y);

/// Whether any pair is ordered in both times. If none is, warns and names the cause.
bool check_comparable(Estimate& estimate, const Times& x, const Times& y);

}  // namespace censtau::core
