#include "core/simulation/scenario.hpp"

#include "core/backend/shared/philox.hpp"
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
      seed(options[kSeed]) {
  require_argument(y_factor > 0, "y's factor must be positive");
  const bool visited = visit_gap > 0;
  require_argument(visited || (first_visit == 0 && visits == 0), "visits need a gap between them");
  require_argument(!visited || design == CENSTAU_DESIGN_PARALLEL || design == CENSTAU_DESIGN_SERIAL,
                   "only the parallel and serial designs have visits");
  require_argument(lost_early == 0 || censored > 0 || follow_up > 0,
                   "a time can be lost early only where there is drop-out");
  const bool common = censoring == CENSTAU_CENSORING_AUTO || censoring == CENSTAU_CENSORING_COMMON;
  require_argument((common && lost_early == 0) || design == CENSTAU_DESIGN_PARALLEL,
                   "only the parallel design has a censoring time for each event");
}

void require_runs(std::uint64_t first, std::uint64_t count) {
  constexpr std::uint64_t kRuns = shared::kObservedReplicate;
  require_argument(first < kRuns && count <= kRuns - first, "runs are numbered below 2^48 - 1");
}

}  // namespace censtau::core
