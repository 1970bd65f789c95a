#include "core/analysis/choices.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <vector>

namespace censtau::core {
namespace {

/// The share of pairs with the same left end.
double tied_share(const Times& time) {
  std::vector<double> values(time.left().begin(), time.left().end());
  std::erase(values, -kInfinity);
  std::sort(values.begin(), values.end());
  double tied = 0;
  for (std::size_t i = 1, run = 0; i < values.size(); ++i)
    tied += static_cast<double>(run = values[i] == values[i - 1] ? run + 1 : 0);
  const auto n = static_cast<double>(values.size());
  return n < 2 ? 0 : tied / (n * (n - 1) / 2);
}

}  // namespace

void warn_of_ignored_options(Findings& findings, const censtau_options& requested,
                             const censtau_options& settled) {
  censtau_options defaults;
  censtau_options_init(&defaults, sizeof defaults);
  const std::string by_method =
      fmt::format("the method '{}'", censtau_name(CENSTAU_ENUM_METHOD, settled.method));
  const auto ignore = [&](bool given, const char* option, const std::string& by) {
    if (given)
      findings.warn("option_ignored", fmt::format("{} ignores the option '{}'", by, option));
  };
  if (settled.method != CENSTAU_METHOD_SMOOTH &&
      settled.impute_from != CENSTAU_IMPUTE_FROM_SMOOTH) {
    const censtau_smooth_axis& x = requested.smooth_x;
    const censtau_smooth_axis& y = requested.smooth_y;
    ignore(x.grid_size != 0 || y.grid_size != 0, "grid", by_method);
    ignore(x.grid_low != x.grid_high || y.grid_low != y.grid_high, "grid-range", by_method);
    ignore(x.penalty != 0 || y.penalty != 0, "penalty", by_method);
    ignore(requested.smooth_scale != defaults.smooth_scale, "scale", by_method);
    ignore(requested.smooth_basis != defaults.smooth_basis, "basis", by_method);
  }
  ignore(settled.method != CENSTAU_METHOD_IMPUTED && requested.imputations != defaults.imputations,
         "imputations", by_method);
  ignore(settled.se != CENSTAU_SE_BOOTSTRAP && requested.replicates != defaults.replicates,
         "replicates",
         fmt::format("the standard error '{}'", censtau_name(CENSTAU_ENUM_SE, settled.se)));
}

void warn_if_few_rows_chose(Findings& findings, const censtau_options& settled,
                            std::span<const Times> times, std::span<const TimePair> pairs) {
  constexpr double kNotableTies = 0.02;
  const bool parallel = settled.design == CENSTAU_DESIGN_PARALLEL;
  const bool smooth = settled.method == CENSTAU_METHOD_SMOOTH;
  if (!smooth && !(parallel && settled.method == CENSTAU_METHOD_IPCW)) return;
  std::set<std::size_t> used;
  for (const TimePair pair : pairs) used.insert({pair.x, pair.y});
  std::size_t deciding = 0;
  std::string example;
  for (const std::size_t t : used) {
    const censtau_censoring_counts& counts = times[t].censoring();
    const std::size_t own = counts.interval + (!smooth    ? counts.left + counts.right
                                               : parallel ? std::min(counts.left, counts.right)
                                                          : counts.left);
    deciding += own;
    if (own > 0) example = times[t].name();
  }
  const std::size_t n = times.front().size();
  if (deciding == 0 || deciding > std::max<std::size_t>(2, n / 50) || 5 * deciding > n) return;
  // Without ties, the first two methods estimate the same.
  if (!smooth && std::ranges::none_of(
                     used, [&](std::size_t t) { return tied_share(times[t]) > kNotableTies; }))
    return;
  findings.warn(
      "method_decided_by_few_rows",
      fmt::format("only {} value{}, as in '{}', {}", deciding, deciding > 1 ? "s" : "", example,
                  smooth ? "censored in another way than the rest, made the method 'smooth', which "
                           "fits a density and extrapolates it where 'ipcw' and 'kendall' do not"
                         : "being censored made the method 'ipcw', which counts ties as 0 and so "
                           "is nearer to 0 than the tau-b of 'kendall'"));
}

}  // namespace censtau::core
