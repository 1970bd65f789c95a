#include "core/estimators/pairs/pair_report.hpp"

#include <algorithm>
#include <array>

namespace censtau::core {
namespace {

/// Says why no two subjects are ordered in this time, or is empty if two are. Some pair is ordered
/// just if the earliest right end is before the latest left end.
Phrase why_unordered(const Times& time) {
  std::size_t earliest_end = 0;
  std::size_t latest_start = 0;
  const auto open_left = [&](std::size_t i) { return !time.closed() && !time.is_exact(i); };
  for (std::size_t i = 1; i < time.size(); ++i) {
    if (time.right()[i] < time.right()[earliest_end]) earliest_end = i;
    if (std::pair(time.left()[i], open_left(i)) >
        std::pair(time.left()[latest_start], open_left(latest_start))) {
      latest_start = i;
    }
  }
  if (std::pair(time.right()[earliest_end], false) <
      std::pair(time.left()[latest_start], open_left(latest_start))) {
    return {};
  }
  const auto all = [&](std::uint64_t count) { return count == time.size(); };
  const char* cause = time.all_exact()              ? "is the same for every subject"
                      : all(time.censoring().right) ? "is right-censored for every subject"
                      : all(time.censoring().left)  ? "is left-censored for every subject"
                                                    : "has intervals that all overlap";
  return {"{:time} {}", time.name(), cause};
}

}  // namespace

void total_batch(const Batch& batch, const Context& context, bool per_subject,
                 const TotalsConsumer& consume) {
  const Sample& sample = batch.sample;
  sum_sample_pairs(
      sample, batch.pairs, per_subject, context.backend,
      [&](std::size_t p, censtau_pair_counts counts) { batch.estimates[p]->pairs = counts; },
      [&](std::size_t p, const PairSums& sums) {
        consume(p, sums, SampleTotals(sample, batch.pairs[p], sums, context));
      });
}

TauBounds note_bounds(Estimate& estimate, const SampleTotals& totals) {
  const PairTotals& whole = totals.whole();
  const TauBounds bounds{std::max(-1.0, (whole.score() - totals.unordered()) / whole.all),
                         std::min(1.0, (whole.score() + totals.unordered()) / whole.all)};
  estimate.note("bound_low", bounds.low);
  estimate.note("bound_high", bounds.high);
  return bounds;
}

double overlap_share(const Times& time, Backend& backend) {
  std::vector<std::uint32_t> seen;
  for (std::uint32_t i = 0; i < time.size(); ++i) {
    if (time.right()[i] < kInfinity) seen.push_back(i);
  }
  if (seen.size() < 2) return 0;
  const std::array times{time.subset(seen)};
  const TimePair itself{0, 0};
  censtau_pair_counts counts{};
  backend.pair_sums({times, {&itself, 1}, {}, false}, [&](std::size_t, const PairSums& sums) {
    counts = count_pairs(sums, seen.size());
  });
  return static_cast<double>(counts.unordered) /
         static_cast<double>(counts.unordered + counts.concordant + counts.tied);
}

void warn_no_comparable_pairs(Estimate& estimate, const Phrase& cause) {
  estimate.warn("no_comparable_pairs", cause, "the data says nothing about the association");
}

bool check_ordered(Estimate& estimate, const Times& x, const Times& y) {
  Phrase cause = why_unordered(x);
  if (cause.empty()) cause = why_unordered(y);
  if (!cause.empty()) warn_no_comparable_pairs(estimate, cause);
  return cause.empty();
}

bool check_comparable(Estimate& estimate, const Times& x, const Times& y) {
  const censtau_pair_counts pairs = estimate.pairs.value_or(censtau_pair_counts{});
  if (pairs.concordant + pairs.discordant > 0) return true;
  if (check_ordered(estimate, x, y)) warn_no_comparable_pairs(estimate);
  return false;
}

}  // namespace censtau::core
