#include "core/analysis/job.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/analysis/choices.hpp"
#include "core/analysis/designs.hpp"
#include "core/analysis/method_table.hpp"
#include "core/data/derived_times.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {

Job::Job(const Cohort& given, std::span<const TimePair> asked, const censtau_options& requested)
    : options(requested), pairs(asked.begin(), asked.end()), given_(given) {
  for (const TimePair pair : pairs) {
    given.require_time(pair.x);
    given.require_time(pair.y);
  }
  given.require_subjects();
  if (!given.probabilities.empty()) check_probabilities();
  if (options.earliest > -kInfinity) {
    for (Times& time : prepared_.emplace(given).times) time = from_earliest(time, options.earliest);
  }
  settle_method();
  warn_of_ignored_options(findings, requested, options);
  if (requested.method == CENSTAU_METHOD_AUTO && options.measure != CENSTAU_MEASURE_RHO)
    warn_if_few_rows_chose(findings, options, cohort().times, pairs);
  if (options.design != CENSTAU_DESIGN_PARALLEL) prepare_pairs();
}

void Job::check_probabilities() {
  if (options.method == CENSTAU_METHOD_AUTO) options.method = CENSTAU_METHOD_KM;
  require_argument(options.design == CENSTAU_DESIGN_SERIAL && options.method == CENSTAU_METHOD_KM &&
                       pairs.size() == 1,
                   "probabilities need one pair of times, the design 'serial' and the method 'km'");
  for (std::size_t i = 0; i < given_.subjects; ++i) {
    if (std::isnan(given_.probabilities[i]) && given_.times[pairs[0].x].is_exact(i)) {
      reject_row(i, given_.probabilities_name, "a subject with a first event needs a probability");
    }
  }
}

void Job::settle_method() {
  if (options.impute_from != CENSTAU_IMPUTE_FROM_NPMLE) {
    if (options.method == CENSTAU_METHOD_AUTO) options.method = CENSTAU_METHOD_IMPUTED;
    require_argument(options.method == CENSTAU_METHOD_IMPUTED, "only 'imputed' imputes from a fit");
  }
  method = &choose_method(options, cohort().times, pairs);
  if (options.adjust != 0) {
    require_argument(options.design == CENSTAU_DESIGN_PARALLEL,
                     "adjusting needs the design 'parallel'");
    require_argument(!given_.covariates.empty(), "adjusting needs covariates");
    // The residuals' censoring times share the covariates, so they are neither independent nor
    // equal.
    if (options.method == CENSTAU_METHOD_AUTO && method->method == CENSTAU_METHOD_IPCW) {
      options.method = CENSTAU_METHOD_SMOOTH;
      method = &choose_method(options, cohort().times, pairs);
    }
  }
  options.method = method->method;
  if (options.se == CENSTAU_SE_AUTO) options.se = method->default_se;
  if (options.replicates == 0) {
    const bool costly =
        options.method == CENSTAU_METHOD_KM_FOREST || options.method == CENSTAU_METHOD_IMPUTED;
    options.replicates = costly ? 200 : 2000;
  }
  require_argument((options.se != CENSTAU_SE_DELTA && options.se != CENSTAU_SE_PROFILE) ||
                       method->default_se == CENSTAU_SE_DELTA,
                   "delta-method and profile errors need the method 'smooth'");
  require_argument(
      options.censoring == CENSTAU_CENSORING_AUTO ||
          (options.design == CENSTAU_DESIGN_PARALLEL && options.method == CENSTAU_METHOD_IPCW),
      "the kind of censoring matters only to 'ipcw' in the parallel design");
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
