#include <fmt/core.h>

#include <algorithm>

#include "cli/output/frames.hpp"
#include "cli/output/results.hpp"
#include "cli/output/streams.hpp"

namespace censtau::cli {
namespace {

Blocks terms_table(std::span<const Result> terms, bool ratios) {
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
  if (terms[0].details.contains("score_statistic")) {
    return Blocks::table(rows, "lr") +
           fmt::format("\nThe log-rank statistic of the residuals: {:.2g}; 0 is a root.\n",
                       number_of(terms[0].details, "score_statistic"));
  }
  const double objective = number_of(terms[0].details, "objective");
  return Blocks::table(rows, "lr") +
         (std::isnan(objective)
              ? ""
              : fmt::format("\nGehan's loss: {:.10g}, within {:.1g} of its minimum.\n", objective,
                            number_of(terms[0].details, "optimality_gap")));
}

/// A column for each penalty, and a row for each term that some penalty leaves in.
Blocks penalties_table(std::span<const Result> results) {
  std::size_t terms = 1;
  while (terms < results.size() && results[terms].x != results[0].x) ++terms;
  const auto across = [&](std::size_t term, std::string label, auto text) {
    TextRow row{std::move(label)};
    for (std::size_t at = term; at < results.size(); at += terms) row.push_back(text(results[at]));
    return row;
  };
  const auto figures = [&](const char* label, const char* name, int digits) {
    return across(0, label, [&](const Result& own) {
      return fmt::format("{:.{}g}", number_of(own.details, name), digits);
    });
  };
  std::vector<TextRow> rows{figures("lambda", "lambda", 4), {}};
  for (std::size_t term = 0; term < terms; ++term) {
    TextRow row = across(term, results[term].x, [](const Result& own) {
      return own.estimate == 0 ? "." : fmt::format("{:#.4g}", own.estimate.value_or(0));
    });
    if (std::ranges::count(row, ".") + 1 < std::ssize(row)) rows.push_back(std::move(row));
  }
  rows.insert(rows.end(),
              {{}, figures("terms not 0", "terms", 9), figures("objective", "objective", 10)});
  if (results[0].details.contains("cv_loss"))
    rows.push_back(figures("loss out of fold", "cv_loss", 6));
  for (TextRow& row : rows) row.resize(rows[0].size());
  return Blocks::table(rows, "lr") +
         fmt::format(
             "\nOf {} terms, in their own units. They are shrunk and selected, "
             "so they have no intervals.\n",
             with_commas(terms));
}

}  // namespace

Blocks regression_table(std::span<const Result> results, const Arguments& arguments) {
  const Result& first = results.front();
  const bool ratios = arguments.option("identity") != "true";
  const std::string lasso = arguments.option("lasso");
  const std::string penalty =
      fmt::format("{}{}, on standardised covariates",
                  arguments.option("l1_ratio") == "1"
                      ? "lasso"
                      : "elastic net with an L1 share of " + arguments.option("l1_ratio"),
                  lasso.find("cv") == std::string::npos
                      ? ""
                      : fmt::format(", by {}-fold cross-validation (seed {})",
                                    arguments.option("folds"), arguments.seed()));
  Blocks text = Blocks::facts(
      {{"Method:", fmt::format("{} regression ({} backend)",
                               first.method == "gehan" ? "Gehan rank" : "Log-rank", first.backend)},
       {"Model:", fmt::format("{}{} = x'b + error", ratios ? "log " : "", first.y)},
       lasso.empty() ? TextRow{"Interval:", interval_method(results, arguments)}
                     : TextRow{"Penalty:", penalty}});
  for (std::size_t at = 0, end = 0; at < results.size(); at = end) {
    while (end < results.size() && results[end].group == results[at].group) ++end;
    const std::span terms = results.subspan(at, end - at);
    text +=
        group_heading(results[at], arguments) + "\n" +
        (terms[0].details.contains("lambda") ? penalties_table(terms) : terms_table(terms, ratios));
    text += "\n" + censoring_table(results.subspan(at, 1));
  }
  return text;
}

}  // namespace censtau::cli
