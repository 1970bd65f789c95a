#include <fmt/core.h>

#include <algorithm>

#include "cli/output/frames.hpp"
#include "cli/output/results.hpp"
#include "cli/output/streams.hpp"

namespace censtau::cli {
namespace {

std::string terms_table(std::span<const Result> terms, bool ratios) {
  const std::string interval = fmt::format("{:g}% CI", 100 * terms[0].level);
  std::vector<TextRow> rows{{"term", "coefficient", "SE", interval, "p"}};
  if (ratios) rows[0].insert(rows[0].end() - 2, "time ratio");
  for (const Result& term : terms) {
    const auto reference = term.details.find("reference");
    const int decimals = decimals_for(term.se, 3);
    TextRow& row = rows.emplace_back(
        TextRow{term.x + (reference == term.details.end()
                              ? ""
                              : " (vs " + std::get<std::string>(reference->second) + ")"),
                fixed(term.estimate, decimals), fixed(term.se, decimals)});
    const auto ratio = [&](const char* name) {
      return detail::defined(number_of(term.details, name));
    };
    if (ratios) row.push_back(fixed(ratio("time_ratio"), decimals));
    row.push_back(ratios
                      ? interval_text(ratio("time_ratio_low"), ratio("time_ratio_high"), decimals)
                      : interval_text(term.ci_low, term.ci_high, decimals));
    row.push_back(p_value_text(term.p_value));
  }
  const double objective = number_of(terms[0].details, "objective");
  return align(rows, "lr") +
         (std::isnan(objective)
              ? ""
              : fmt::format("\nGehan's loss: {:.10g}, within {:.1g} of its minimum.\n", objective,
                            number_of(terms[0].details, "optimality_gap")));
}

}  // namespace

std::string regression_table(std::span<const Result> results, const Arguments& arguments) {
  const Result& first = results.front();
  const bool ratios = arguments.option("identity") != "true";
  std::string text =
      align({{"Method:", fmt::format("Gehan rank regression ({} backend)", first.backend)},
             {"Model:", fmt::format("{}{} = x'b + error", ratios ? "log " : "", first.y)},
             {"Interval:", interval_method(results, arguments)}},
            "l");
  const auto terms = static_cast<std::size_t>(
      std::count_if(results.begin(), results.end(),
                    [&](const Result& term) { return term.group == first.group; }));
  for (std::size_t at = 0; at < results.size(); at += terms) {
    text += group_heading(results[at], arguments) + "\n" +
            terms_table(results.subspan(at, terms), ratios);
    text += "\n" + censoring_table(results.subspan(at, 1));
  }
  return text;
}

}  // namespace censtau::cli
