// A copula model for people: its terms, and the families that were tried.
#include <fmt/core.h>

#include <algorithm>

#include "cli/input/text.hpp"
#include "cli/output/frames.hpp"
#include "cli/output/results.hpp"

namespace censtau::cli {
namespace {

Blocks fit_text(const Result& tau, bool shared) {
  const auto text = [&](const char* name) { return std::get<std::string>(tau.details.at(name)); };
  const auto figure = [&](const std::string& name) { return number_of(tau.details, name); };
  std::string margins = text("margins") + (shared ? ", shared" : ", separate");
  if (tau.details.contains("knots"))
    margins += fmt::format(", with {} knot{}", figure("knots"), figure("knots") > 1 ? "s" : "");
  if (tau.details.contains("not_logged")) margins += "; not logged in " + text("not_logged");
  for (const std::string suffix : {"", "_x", "_y"}) {
    if (tau.details.contains("scale" + suffix))
      margins += fmt::format("; scale {:.4g} and shape {:.4g}", figure("scale" + suffix),
                             figure("shape" + suffix));
  }
  return Blocks::facts(
             {{"Copula:", fmt::format("{}, theta {:.4g}", text("family"), figure("theta"))},
              {"Margins:", margins},
              {"Fit:", fmt::format("log-likelihood {:.4f}, {} parameters", figure("log_likelihood"),
                                   figure("parameters"))}}) +
         "\n";
}

Blocks ranking_table(const Result& tau) {
  std::vector<TextRow> rows{{"family", "AIC", "behind", "tau"}};
  for (const std::string_view name : split(std::get<std::string>(tau.details.at("ranking")), ',')) {
    const double aic = number_of(tau.details, "aic_" + std::string(name));
    rows.push_back({std::string(name), fixed(aic, 1), fixed(aic - number_of(tau.details, "aic"), 1),
                    fixed(number_of(tau.details, "tau_" + std::string(name)), 3)});
  }
  return rows.size() > 2 ? "\n" + Blocks::table(rows, "lr") : "";
}

Blocks model_terms(std::span<const Result> terms) {
  std::vector<TextRow> rows{
      {"term", "estimate", "SE", fmt::format("{:g}% CI", 100 * terms[0].level), "p"}};
  for (const Result& term : terms) {
    const int decimals = decimals_for(term.se, 3);
    rows.push_back({term.x, fixed(term.estimate, decimals), fixed(term.se, decimals),
                    interval_text(term.ci_low, term.ci_high, decimals),
                    p_value_text(term.p_value)});
  }
  const auto first = std::ranges::find_if(terms, &Result::is_coefficient);
  return Blocks::table(rows, "lr") +
         (first != terms.end() && first->estimate
              ? fmt::format("\nA coefficient such as '{}' is {}.\n", first->x, first->estimand)
              : "");
}

}  // namespace

Blocks model_table(std::span<const Result> results, const Arguments& arguments) {
  const Result& first = results.front();
  std::vector<TextRow> heading{
      {"Method:", fmt::format("a copula, by maximum likelihood ({} backend)", first.backend)},
      {"Estimates:", first.estimand},
      {"Interval:",
       fmt::format("{:g}%, by the {} standard error{}", 100 * first.level, first.se_method,
                   first.details.contains("families_in_interval")
                       ? "; tau's holds those of all the plausible families"
                       : "")}};
  if (first.se_method == "none") heading.pop_back();
  if (first.details.contains("test"))
    heading.push_back(
        {"Test:", "of independence, by " + std::get<std::string>(first.details.at("test"))});
  Blocks text = Blocks::facts(heading);
  const auto count =
      static_cast<std::size_t>(std::ranges::count(results, first.group, &Result::group));
  for (std::size_t at = 0; at < results.size(); at += count) {
    Result tau = results[at];
    const bool fitted = tau.details.contains("family");
    text += group_heading(tau, arguments) + "\n" +
            (fitted ? fit_text(tau, arguments.option("shared") == "true") : "") +
            model_terms(results.subspan(at, count)) + (fitted ? ranking_table(tau) : "");
    tau.x = arguments.input.times[0];
    tau.y = arguments.input.times[1];
    text += "\n" + censoring_table({&tau, 1});
  }
  return text;
}

}  // namespace censtau::cli
