#include "core/estimators/weighting/gap_ipcw.hpp"

#include <algorithm>
#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/weighting/censoring_weights.hpp"
#include "core/estimators/weighting/serial_ranks.hpp"
#include "core/estimators/weighting/weighted_estimator.hpp"

namespace censtau::core {
namespace {

// A row i with both events and the gap m has the factor 1 / G(Ui + m), which is its weight at its
// total time. Its partners j are the rows with a first event and a longer gap, and each has the
// factor 1 / G(Uj + m). One running sum of these, in order of first time, serves every row with
// that gap. The row reads it at three stops: after the partners with an earlier first time, after
// those with one that is not later, and after all. If the row's first time is below the window, no
// partner is earlier, and the others below the window are not later. The sums go to three columns,
// each with an entry for every one of `event_rows`.
GapPlan plan_gaps(const Rows& rows, const SerialRanks& times,
                  const std::vector<std::uint32_t>& gaps,
                  const std::vector<std::uint32_t>& event_rows) {
  const auto n = static_cast<std::uint32_t>(rows.size());
  const auto events = static_cast<std::uint32_t>(event_rows.size());
  std::vector<std::uint32_t> slots(n);
  for (std::uint32_t e = 0; e < events; ++e) slots[event_rows[e]] = e;
  GapPlan plan;
  std::vector<std::uint32_t> position(n + 1, 0);
  const auto is_partner = [&](std::uint32_t r) {
    return is_event(times.first_window.censor_beyond_window(rows.x[r].low));
  };
  const auto position_of = [&](std::uint32_t rank) {
    return position[std::ranges::lower_bound(rows.x, rank, {}, &shared::Rank::low) -
                    rows.x.begin()];
  };
  for (std::uint32_t r = 0; r < n; ++r) {
    const bool partner = is_partner(r);
    position[r + 1] = position[r] + (partner ? 1 : 0);
    if (partner) plan.partners.push_back({times.first.left()[rows.subject(r)], r, 0});
  }
  const SortedItems by_gap =
      sort_by_key(n, [&](std::uint32_t r) { return std::uint64_t{gaps[r]}; });
  std::vector<shared::GapStop> stops;
  for (std::size_t begin = 0, end = 0; begin < n; begin = end) {
    double magnitude = 0;
    stops.clear();
    do {
      const std::uint32_t r = by_gap.item(end);
      if (!is_partner(r)) continue;
      plan.partners[position[r]].shorter_gaps = static_cast<std::uint32_t>(plan.gaps.size());
      if (!is_event(gaps[r])) continue;
      const std::uint32_t first = rows.x[r].low;
      if (!times.first_window.is_below(first)) stops.push_back({position_of(first), slots[r]});
      stops.push_back(
          {position_of(times.first_window.comparison_rank(first) + 1), events + slots[r]});
      stops.push_back({position[n], 2 * events + slots[r]});
      magnitude = std::max(magnitude, std::abs(times.total.left()[rows.subject(r)]) +
                                          std::abs(times.first.left()[rows.subject(r)]));
    } while (++end < n && by_gap.repeats(end));
    if (stops.empty()) continue;
    // A first time plus a gap that lands on a censoring time must not be rounded past it.
    const double gap =
        std::max(times.window.y.low, times.gap.left()[rows.subject(by_gap.item(begin))]) -
        4 * std::numeric_limits<double>::epsilon() * magnitude;
    plan.gaps.push_back(plan.gaps.empty() ? gap : std::max(gap, plan.gaps.back()));
    std::sort(stops.begin(), stops.end(), [](auto a, auto b) { return a.position < b.position; });
    plan.stop_starts.push_back(static_cast<std::uint32_t>(plan.stops.size()));
    plan.stops.insert(plan.stops.end(), stops.begin(), stops.end());
  }
  plan.stop_starts.push_back(static_cast<std::uint32_t>(plan.stops.size()));
  return plan;
}

/// Partners with the same first time, whose gaps outlast the same ones of the plan's, have the same
/// factor in every sum. So each such group becomes one partner, and this returns their masses. Tied
/// or imputed times leave few groups. No stop lies between equal first times.
Column merge_partners(RowProgram& program, GapPlan& plan) {
  std::vector<shared::GapPartner> partners = plan.partners;
  const auto key = [](const shared::GapPartner& p) { return std::pair(p.first, p.shorter_gaps); };
  std::ranges::stable_sort(partners, {}, key);
  std::vector<shared::GapPartner> groups;
  std::vector<std::uint32_t> starts;
  std::vector<std::uint32_t> rows;
  std::vector<std::uint32_t> groups_before{0};
  for (const shared::GapPartner& partner : partners) {
    if (groups.empty() || key(groups.back()) != key(partner)) {
      groups.push_back(
          {partner.first, static_cast<std::uint32_t>(groups.size()), partner.shorter_gaps});
      starts.push_back(static_cast<std::uint32_t>(rows.size()));
    }
    rows.push_back(partner.row);
    groups_before.push_back(static_cast<std::uint32_t>(groups.size()));
  }
  if (groups.size() == partners.size()) return program.mass();
  starts.push_back(static_cast<std::uint32_t>(rows.size()));
  plan.partners = std::move(groups);
  for (shared::GapStop& stop : plan.stops) stop.position = groups_before[stop.position];
  return program->gather(program.mass(), std::move(starts), std::move(rows));
}

class GapIpcw final : public WeightedEstimator {
 public:
  GapIpcw(const Sample& sample, const SerialRanks& times)
      : WeightedEstimator(Rows(sample, times.first_ranks, times.total_ranks)),
        outputs_(program(), times) {
    std::vector<std::uint32_t> totals(rows().size());
    std::ranges::transform(rows().y, totals.begin(), &shared::Rank::low);
    windowed_ = !times.window.is_whole();
    add_weight_diagnostic(outputs_.event_weights(), std::move(totals));
  }

 private:
  [[nodiscard]] double statistic(Outputs outputs) const override { return outputs_(outputs); }
  void describe(Estimate& /*estimate*/, const Observed& /*observed*/) const override {}

  GapIpcwOutputs outputs_;
};

}  // namespace

GapIpcwOutputs::GapIpcwOutputs(RowProgram& program, const SerialRanks& times) {
  const Rows& rows = program.rows();
  const std::size_t n = rows.size();
  std::vector<std::uint32_t> totals(n);
  std::vector<std::uint32_t> gaps(n);
  for (std::size_t r = 0; r < n; ++r) {
    totals[r] = rows.y[r].low;
    gaps[r] = times.gap_window.censor_beyond_window(times.gap_ranks[rows.subject(r)].low);
    // Gaps that end below the window share one rank. Gaps that are censored below it get the lowest
    // rank, and so are no row's partners.
    if (times.gap_window.is_below(gaps[r]))
      gaps[r] = is_event(gaps[r]) ? times.gap_window.first - 2 : 1;
  }
  CensoringWeights weights(program, totals);
  for (std::size_t r = 0; r < n; ++r)
    totals[r] |= (gaps[r] | times.first_window.censor_beyond_window(rows.x[r].low)) & 1;
  // A total is now marked as censored (odd) unless both events are seen within the window.
  event_weights_ = weights.weigh(program.mass(), totals);

  // The other rows weigh 0, so the sums from here on are over these alone. No column may be empty.
  std::vector<std::uint32_t> event_rows;
  for (std::uint32_t r = 0; r < n; ++r) {
    if (is_event(gaps[r])) event_rows.push_back(r);
  }
  if (event_rows.empty()) event_rows.push_back(0);
  const std::size_t events = event_rows.size();
  const auto of_events = [&](const std::vector<std::uint32_t>& by_row) {
    std::vector<std::uint32_t> values(events);
    for (std::size_t e = 0; e < events; ++e) values[e] = by_row[event_rows[e]];
    return values;
  };
  const Column event_weights = program->gather(event_weights_, {}, event_rows);

  GapPlan plan = plan_gaps(rows, times, gaps, event_rows);
  const Column partner_masses = merge_partners(program, plan);
  for (shared::GapPartner& partner : plan.partners) {
    partner.first -= 4 * std::numeric_limits<double>::epsilon() * std::abs(partner.first);
  }
  for (const std::uint32_t row : weights.censored_rows()) {
    plan.steps.push_back(times.total.left()[rows.subject(row)]);
  }
  plan.steps.insert(plan.steps.end(), shared::kStepPadding, kInfinity);
  const Column sums =
      program->gap_sums(partner_masses, weights.curve(), std::move(plan), 3 * events);
  const auto part = [&](std::size_t which) { return Column{sums.offset + which * events, events}; };
  earlier_ = program->dot(event_weights, part(0));
  not_later_ = program->dot(event_weights, part(1));
  all_ = program->dot(event_weights, part(2));
  const Column self = weights.weigh_squared(program->gather(program.self_mass(), {}, event_rows),
                                            of_events(totals));
  const auto ties_among = [&](const std::function<bool(std::uint32_t)>& kept) {
    const auto only = [&](Column column) { return kept ? program.where(column, kept) : column; };
    const Column by_gap = program.total_by_key(only(event_weights), of_events(gaps));
    return TiedGaps{program->dot(by_gap, by_gap), program->total(only(self))};
  };
  const auto gap_inside = [&](std::uint32_t e) {
    return !times.gap_window.is_below(gaps[event_rows[e]]);
  };
  const auto first_below = [&](std::uint32_t e) {
    return times.first_window.is_below(rows.x[event_rows[e]].low);
  };
  ties_ = times.gap_window.first > 0 ? ties_among(gap_inside) : ties_among({});
  if (times.first_window.first == 0) return;
  both_below_ = {program->dot(program.where(event_weights, first_below), part(1)),
                 ties_among([&](std::uint32_t e) { return first_below(e) && gap_inside(e); })};
}

double GapIpcwOutputs::operator()(Outputs outputs) const {
  // The concordant pairs weigh all - not_later, and the discordant pairs weigh earlier.
  const auto pairs = [&](TiedGaps ties) {
    return (outputs[ties.squares] - outputs[ties.self]) / 2;
  };
  const double unordered =
      both_below_ ? outputs[both_below_->first] + pairs(both_below_->second) : 0;
  return weighted_ratio(outputs[all_] - outputs[not_later_] - outputs[earlier_],
                        outputs[all_] + pairs(ties_) - unordered,
                        1e-11 * (outputs[ties_.squares] + unordered));
}

std::unique_ptr<WeightedEstimator> make_gap_ipcw(const Sample& sample, TimePair pair,
                                                 const Context& context) {
  return std::make_unique<GapIpcw>(sample,
                                   SerialRanks(sample, pair, context.workers, context.window()));
}

bool check_second_events(Estimate& estimate, const Times& x, const Times& y) {
  if (y.censoring().right < y.size()) return check_ordered(estimate, x, x);
  warn_no_comparable_pairs(estimate, {"no subject has the second event, {:time}", y.name()});
  return false;
}

void estimate_gap_ipcw(const Batch& batch, const Context& context) {
  estimate_weighted(batch, context, make_gap_ipcw, check_second_events);
}

std::vector<double> replicate_gap_ipcw(const Sample& sample, TimePair pair,
                                       const Replicates& replicates, const Context& context) {
  return make_gap_ipcw(sample, pair, context)->resample(replicates, context);
}

}  // namespace censtau::core
