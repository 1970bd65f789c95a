#include "core/estimators/simulation/scenario.hpp"

#include <algorithm>

#include "core/shared/philox.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {

Scenario::Scenario(const Options& options, std::uint64_t size)
    : subjects(size),
      design(options[kDesign]),
      copula(options[kCopula]),
      margins(options[kMargins]),
      censoring(options[kDropOut]),
      tau(options[kTrueTau]),
      censored(options[kCensoredShare]),
      follow_up(options[kFollowUp]),
      lost_early(options[kLostEarly]),
      visit_gap(options[kVisitGap]),
      first_visit(options[kFirstVisit]),
      visits(options[kVisits]),
      y_factor(options[kYFactor]),
      effect(options[kEffect]),
      seed(options[kSeed]),
      closing(options[kClosing]),
      accrual(options[kAccrual]),
      calendar(options[kCalendar].begin(), options[kCalendar].end()),
      missed(options[kMissed]),
      single_visit(options[kSingleVisit]),
      limits(options[kLimits].begin(), options[kLimits].end()),
      die_first(options[kDieFirst]) {
  std::ranges::sort(calendar);
  const auto schedules = std::ranges::count(
      std::array{visit_gap > 0, !calendar.empty(), single_visit > 0, !limits.empty()}, true);
  require_argument(schedules <= 1,
                   "choose one of a gap between visits, a calendar, a single visit and limits");
  require_argument(accrual == 0 || accrual <= closing,
                   "accrual needs a closing date that is no earlier than its end");
  require_argument(missed == 0 || !calendar.empty(), "only a calendar's visits can be missed");
  require_argument(limits.empty() || design == CENSTAU_DESIGN_PARALLEL,
                   "only the parallel design has limits");
  require_argument(single_visit == 0 || censored + follow_up + closing == 0,
                   "with a single visit there is no drop-out or closing date");
  require_argument(y_factor > 0, "y's factor must be positive");
  const bool visited = visit_gap > 0;
  require_argument(visited || (first_visit == 0 && visits == 0), "visits need a gap between them");
  require_argument(schedules == 0 || (design != CENSTAU_DESIGN_TRUNCATED &&
                                      design != CENSTAU_DESIGN_SEMICOMPETING),
                   "only the parallel, serial and illness-death designs have visits");
  require_argument(lost_early == 0 || censored + follow_up + closing > 0,
                   "a time can be lost early only where there is drop-out");
  const bool common = censoring == CENSTAU_CENSORING_AUTO || censoring == CENSTAU_CENSORING_COMMON;
  require_argument((common && lost_early == 0) || design == CENSTAU_DESIGN_PARALLEL,
                   "only the parallel design has a censoring time for each event");
}

Scenario Scenario::uncensored() const {
  Scenario plain = *this;
  plain.censored = plain.follow_up = plain.lost_early = plain.visit_gap = plain.closing =
      plain.single_visit = 0;
  plain.calendar.clear();
  plain.limits.clear();
  return plain;
}

void require_runs(std::uint64_t first, std::uint64_t count) {
  constexpr std::uint64_t kRuns = shared::kObservedReplicate;
  require_argument(first < kRuns && count <= kRuns - first, "runs are numbered below 2^48 - 1");
}

}  // namespace censtau::core
