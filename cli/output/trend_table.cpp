// Trends for people: a line for each group.
#include <fmt/core.h>

#include <cmath>

#include "cli/output/frames.hpp"
#include "cli/output/results.hpp"

namespace censtau::cli {
namespace {

std::string digits(std::optional<double> value) {
  return value ? fmt::format("{:.4g}", *value) : "NA";
}

std::string percent_change(std::optional<double> slope) {
  return slope ? fmt::format("{:+.3g}%", 100 * std::expm1(*slope)) : "NA";
}

}  // namespace

Blocks trend_table(std::span<const Result> results, const Arguments& arguments) {
  const Result& first = results.front();
  const bool logged = arguments.option("identity") != "true";
  const std::string& x = arguments.input.times[0];
  const auto strata = arguments.input.columns.find("strata");
  std::vector<TextRow> heading{
      {"Method:",
       fmt::format("Kendall's test and the Akritas-Theil-Sen line ({} backend)", first.backend)},
      {"Line:",
       fmt::format("median {}{} = intercept + slope * {}", logged ? "log " : "", first.y, x)},
      {"Interval:",
       fmt::format(
           "{:g}%, the slopes that the test does not reject{}", 100 * first.level,
           arguments.input.cluster.empty() ? "" : ", clustered by " + arguments.input.cluster)}};
  if (strata != arguments.input.columns.end())
    heading.push_back({"Pairs:", "within each value of " + strata->second[0]});

  std::vector<TextRow> rows{{arguments.input.by, "n", "censored", "tau", "p", "slope",
                             fmt::format("{:g}% CI", 100 * first.level), "intercept"}};
  if (logged) rows[0].push_back("change a unit");
  for (std::size_t at = 0; at < results.size(); at += 3) {
    const Result& tau = results[at];
    const Result& slope = results[at + 1];
    rows.push_back(
        {tau.group.value_or(""), with_commas(tau.n), percent(tau.n - tau.censoring_y.exact, tau.n),
         fixed(tau.estimate, 3), p_value_text(tau.p_value), digits(slope.estimate),
         slope.ci_low ? digits(slope.ci_low) + " to " + digits(slope.ci_high) : "NA",
         results[at + 2].estimate ? fmt::format("{:.6g}", *results[at + 2].estimate) : "NA"});
    if (logged) rows.back().push_back(percent_change(slope.estimate));
  }
  for (TextRow& row : rows) row.erase(row.begin(), row.begin() + (first.group ? 0 : 1));
  Blocks text = Blocks::facts(heading) + "\n" + Blocks::table(rows, first.group ? "lr" : "r");
  if (!first.group) text += pairs_text(first);
  for (const Result& own : results) {
    if (!own.details.contains("variance_inflation")) continue;
    const auto detail = [&](const char* name) { return std::get<double>(own.details.at(name)); };
    text += fmt::format(
        "\n{}The residuals are serially correlated, so the test and the interval take {:.3g} "
        "times\nthe variance of independent values. Without that, p is {}.\n",
        own.group ? *own.group + ": " : "", detail("variance_inflation"),
        p_value_text(detail("p_value_if_independent")));
  }
  if (std::ranges::any_of(results, [](const Result& own) {
        return own.censoring_y.exact + own.censoring_x.exact < 2 * own.n;
      }))
    text +=
        "\nTau counts a pair that censoring leaves unordered as 0, so it is nearer to 0 than "
        "Kendall's.\n";
  return text;
}

}  // namespace censtau::cli
