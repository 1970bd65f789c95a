#include "core/analysis/job.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/analysis/choices.hpp"
#include "core/analysis/designs.hpp"
#include "core/analysis/table.hpp"
#include "core/data/derived_times.hpp"
#include "core/imputation/imputed_method.hpp"
#include "core/regression/adjusted.hpp"
#include "core/support/failure.hpp"
#include "core/weighting/pair_ipcw.hpp"

namespace censtau::core {

Job::Job(const Cohort& given, std::span<const TimePair> asked, const Options& requested)
    : options(requested), pairs(asked.begin(), asked.end()), given_(given) {
  for (const TimePair pair : pairs) {
    given.require_time(pair.x);
    given.require_time(pair.y);
  }
  given.require_subjects();
  require_argument(!options[kGapGiven] || options[kDesign] == CENSTAU_DESIGN_SERIAL,
                   "a gap needs the design 'serial'");
  if (!given.probabilities.empty()) check_probabilities();
  if (options[kEarliest] > -kInfinity) {
    for (Times& time : prepared_.emplace(given).times)
      time = from_earliest(time, options[kEarliest]);
  }
  settle_method();
  settle_errors();
  warn_of_ignored_options(findings, requested, *method, options[kSe]);
  if (requested[kMethod] == CENSTAU_METHOD_AUTO && options[kMeasure] != CENSTAU_MEASURE_RHO)
    warn_if_few_rows_chose(findings, *method, cohort().times, pairs);
  if (options[kDesign] != CENSTAU_DESIGN_PARALLEL) prepare_pairs();
}

void Job::check_probabilities() {
  if (options[kMethod] == CENSTAU_METHOD_AUTO) options.set(kMethod, CENSTAU_METHOD_KM);
  require_argument(options[kDesign] == CENSTAU_DESIGN_SERIAL &&
                       options[kMethod] == CENSTAU_METHOD_KM && pairs.size() == 1,
                   "probabilities need one pair of times, the design 'serial' and the method 'km'");
  for (std::size_t i = 0; i < given_.subjects; ++i) {
    if (std::isnan(given_.probabilities[i]) && given_.times[pairs[0].x].is_exact(i)) {
      reject_row(i, given_.probabilities_name, "a subject with a first event needs a probability");
    }
  }
}

void Job::settle_method() {
  std::int32_t wanted = options[kMethod];
  if (options.changed(kImputeFrom)) {
    if (wanted == CENSTAU_METHOD_AUTO) wanted = CENSTAU_METHOD_IMPUTED;
    require_argument(wanted == CENSTAU_METHOD_IMPUTED, "only 'imputed' imputes from a fit");
  }
  method = &choose_method(wanted, options, cohort().times, pairs);
  if (options.changed(kAdjustScale)) {
    require_argument(options[kDesign] == CENSTAU_DESIGN_PARALLEL,
                     "adjusting needs the design 'parallel'");
    require_argument(!given_.covariates.empty(), "adjusting needs covariates");
    // The residuals' censoring times share the covariates, so they are neither independent nor
    // equal.
    if (wanted == CENSTAU_METHOD_AUTO && method == &kIpcw)
      method = &choose_method(CENSTAU_METHOD_SMOOTH, options, cohort().times, pairs);
  }
  require_argument(!options.changed(kCensoring) || method == &kIpcw,
                   "the kind of censoring matters only to 'ipcw' in the parallel design");
}

void Job::settle_errors() {
  if (options[kSe] == CENSTAU_SE_AUTO) options.set(kSe, method->default_se);
  if (options[kReplicates] == 0) options.set(kReplicates, method->default_replicates);
  const censtau_se se = options[kSe];
  require_argument(se != CENSTAU_SE_SANDWICH, "sandwich errors belong to regression");
  require_argument((se != CENSTAU_SE_DELTA && se != CENSTAU_SE_PROFILE) || method->has_likelihood(),
                   "delta-method and profile errors need the method 'smooth'");
}

// Each pair gets times of its own.
void Job::prepare_pairs() {
  if (!prepared_) prepared_.emplace(given_);
  const std::vector<Times> shared = std::exchange(prepared_->times, {});
  for (TimePair& pair : pairs) {
    auto [x, y] = prepare_pair(shared[pair.x], shared[pair.y], options);
    pair = {prepared_->times.size(), prepared_->times.size() + 1};
    prepared_->times.insert(prepared_->times.end(), {std::move(x), std::move(y)});
  }
}

}  // namespace censtau::core
