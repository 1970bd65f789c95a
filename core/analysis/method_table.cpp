#include "core/analysis/method_table.hpp"

#include <fmt/core.h>

#include <array>

#include "core/imputation/imputed_method.hpp"
#include "core/pairs/count_methods.hpp"
#include "core/smooth/smooth_method.hpp"
#include "core/support/failure.hpp"
#include "core/weighting/follow_up.hpp"
#include "core/weighting/gap_ipcw.hpp"
#include "core/weighting/km_method.hpp"
#include "core/weighting/pair_ipcw.hpp"
#include "core/weighting/truncated.hpp"

namespace censtau::core {
namespace {

std::string takes_anything(const Times& /*x*/, const Times& /*y*/) { return {}; }

constexpr Method kaplan_meier(censtau_method method) {
  return {CENSTAU_DESIGN_SERIAL,
          method,
          CENSTAU_SE_BOOTSTRAP,
          "the chance of concordance less that of discordance, of the first time and the gap",
          needs_right_censored,
          estimate_km,
          replicate_km};
}

// Within a design, in order of preference.
const std::array kMethods{
    Method{CENSTAU_DESIGN_PARALLEL, CENSTAU_METHOD_KENDALL, CENSTAU_SE_JACKKNIFE, "Kendall's tau-b",
           needs_exact_times, estimate_by_counts, replicate_by_counts},
    Method{CENSTAU_DESIGN_PARALLEL, CENSTAU_METHOD_IPCW, CENSTAU_SE_BOOTSTRAP, "Kendall's tau",
           needs_one_sided, estimate_pair_ipcw, replicate_pair_ipcw},
    Method{CENSTAU_DESIGN_PARALLEL, CENSTAU_METHOD_SMOOTH, CENSTAU_SE_DELTA,
           "Kendall's tau of a smooth joint density", takes_anything, estimate_smooth,
           replicate_smooth},
    Method{CENSTAU_DESIGN_PARALLEL, CENSTAU_METHOD_IMPUTED, CENSTAU_SE_BOOTSTRAP,
           "Kendall's tau over imputations from the joint distribution", takes_anything,
           estimate_imputed, nullptr},
    Method{CENSTAU_DESIGN_PARALLEL, CENSTAU_METHOD_OAKES, CENSTAU_SE_JACKKNIFE,
           "concordant less discordant pairs, as a share of all pairs", takes_anything,
           estimate_by_counts, replicate_by_counts},
    Method{CENSTAU_DESIGN_PARALLEL, CENSTAU_METHOD_CONDITIONAL, CENSTAU_SE_JACKKNIFE,
           "concordant less discordant pairs, as a share of the pairs ordered in both times",
           takes_anything, estimate_by_counts, replicate_by_counts},
    Method{CENSTAU_DESIGN_PARALLEL, CENSTAU_METHOD_MIDPOINT, CENSTAU_SE_JACKKNIFE,
           "concordant less discordant pairs of interval midpoints, as a share of all pairs",
           takes_anything, estimate_by_counts, replicate_by_counts},

    Method{CENSTAU_DESIGN_SERIAL, CENSTAU_METHOD_IPCW, CENSTAU_SE_BOOTSTRAP,
           "Kendall's tau between the first time and the gap", needs_right_censored,
           estimate_gap_ipcw, replicate_gap_ipcw},
    Method{CENSTAU_DESIGN_SERIAL, CENSTAU_METHOD_SMOOTH, CENSTAU_SE_DELTA,
           "Kendall's tau of a smooth joint density of the first time and the gap", takes_anything,
           estimate_smooth, replicate_smooth},
    Method{CENSTAU_DESIGN_SERIAL, CENSTAU_METHOD_IMPUTED, CENSTAU_SE_BOOTSTRAP,
           "Kendall's tau between the first time and the gap, over imputations", takes_anything,
           estimate_imputed, nullptr},
    kaplan_meier(CENSTAU_METHOD_KM),
    kaplan_meier(CENSTAU_METHOD_KM_LOGISTIC),
    kaplan_meier(CENSTAU_METHOD_KM_TREE),
    kaplan_meier(CENSTAU_METHOD_KM_FOREST),
    Method{CENSTAU_DESIGN_SERIAL, CENSTAU_METHOD_OAKES, CENSTAU_SE_JACKKNIFE,
           "concordant less discordant pairs of first time and gap, as a share of all pairs",
           takes_anything, estimate_by_counts, replicate_by_counts},
    Method{CENSTAU_DESIGN_SERIAL, CENSTAU_METHOD_CONDITIONAL, CENSTAU_SE_JACKKNIFE,
           "concordant less discordant pairs of first time and gap, as a share of the pairs "
           "ordered in both",
           takes_anything, estimate_by_counts, replicate_by_counts},

    Method{CENSTAU_DESIGN_TRUNCATED, CENSTAU_METHOD_CONDITIONAL, CENSTAU_SE_JACKKNIFE,
           "Kendall's tau among pairs that are both under observation at the earlier event",
           needs_exact_entry, estimate_truncated, replicate_truncated},

    Method{CENSTAU_DESIGN_SEMICOMPETING, CENSTAU_METHOD_IPCW, CENSTAU_SE_BOOTSTRAP,
           "Kendall's tau among pairs whose first event comes before either terminal event",
           needs_right_censored, estimate_pair_ipcw, replicate_pair_ipcw},
};

std::string first_objection(const Method& method, std::span<const Times> times,
                            std::span<const TimePair> pairs) {
  for (const TimePair pair : pairs) {
    std::string objection = method.objection(times[pair.x], times[pair.y]);
    if (!objection.empty()) return objection;
  }
  return {};
}

}  // namespace

const Method& choose_method(const censtau_options& options, std::span<const Times> times,
                            std::span<const TimePair> pairs) {
  const bool rho = options.measure == CENSTAU_MEASURE_RHO;
  require_argument(
      !rho || options.method == CENSTAU_METHOD_AUTO || options.method == CENSTAU_METHOD_SMOOTH,
      "Spearman's rho needs the method 'smooth'");
  const int wanted = rho ? CENSTAU_METHOD_SMOOTH : options.method;
  const char* design = censtau_name(CENSTAU_ENUM_DESIGN, options.design);

  std::string offered;
  std::string refusal;
  for (const Method& method : kMethods) {
    if (method.design != options.design) continue;
    const char* name = censtau_name(CENSTAU_ENUM_METHOD, method.method);
    offered += fmt::format("{}{}", offered.empty() ? "" : ", ", name);
    if (wanted != CENSTAU_METHOD_AUTO && wanted != method.method) continue;
    const std::string objection = first_objection(method, times, pairs);
    if (objection.empty()) return method;
    refusal = fmt::format("the method '{}' of the {} design {}", name, design, objection);
  }
  if (!refusal.empty()) throw Failure(CENSTAU_INVALID_DATA, refusal);
  throw Failure(CENSTAU_UNSUPPORTED,
                fmt::format("the {} design has no method '{}'; it has {}", design,
                            censtau_name(CENSTAU_ENUM_METHOD, wanted), offered));
}

}  // namespace censtau::core
