#include "cli/report/methods.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "cli/output/results.hpp"
#include "cli/report/references.hpp"

namespace censtau::cli {
namespace {

constexpr const char* kIndependent = " Censoring was assumed to be independent of the event times.";

Methods with_references(std::string text) {
  std::vector<std::string_view> cited;
  for (std::size_t at = text.find('['); at != std::string::npos; at = text.find('[', at + 1)) {
    for (const auto& [key, reference] : kReferences) {
      if (text.compare(at, key.size(), key) != 0) continue;
      if (std::ranges::count(cited, reference) == 0) cited.push_back(reference);
      text.replace(at, key.size(),
                   fmt::format("[{}]", std::ranges::find(cited, reference) - cited.begin() + 1));
    }
  }
  return {std::move(text), std::move(cited)};
}

/// What follows "was estimated".
std::string means_of(const std::string& design, const std::string& method,
                     const std::string& measure) {
  static const std::map<std::string, const char*> kMeans{
      {"kendall", "from all pairs of subjects, with the correction for ties [kendall]"},
      {"spearman", "as the correlation of the mid-ranks [spearman]"},
      {"oakes", "by counting the pairs whose order is certain in both times [oakes]"},
      {"midpoint", "by counting pairs [oakes], with each interval replaced by its midpoint"},
      {"conditional", "among the pairs whose order is certain in both times [kim]"},
      {"brown",
       "from each pair's chances of being in either order under the marginal survival curves "
       "[brown]"},
      {"ipcw",
       "from the pairs that follow-up can order, each weighted by the inverse of its estimated "
       "chance of being so [lakhal]"},
      {"serial ipcw",
       "between the first time and the gap to the second, with each orderable pair weighted by the "
       "inverse of its estimated chance of being so [gaps]"},
      {"semicompeting ipcw",
       "from the pairs that can be ordered before either terminal event, weighted for censoring "
       "[kim]"},
      {"truncated conditional", "from the pairs that truncation makes comparable [tsai] [martin]"},
      {"truncated ipcw",
       "from the pairs that delayed entry makes comparable, weighted for censoring [austin]"},
      {"smooth",
       "from a smooth estimate of the joint density, a mixture of Gaussians on a grid [bogaerts], "
       "on scales fitted to the margins"},
      {"imputed",
       "by multiple imputation from the nonparametric estimate of the joint distribution "
       "[betensky]"},
      {"serial imputed",
       "by multiple imputation of the first time and the gap, with weights for censoring [kang]"},
      {"km",
       "with each subject weighted by its jump in the total time's Kaplan-Meier curve, or in a "
       "presmoothed form of it [castro]"},
      {"dabrowska", "from the product-limit estimate of the joint survival function [dabrowska]"},
      {"multistate", "from an illness-death model fitted by maximum likelihood [weber]"}};
  const std::string family = method.substr(0, method.find('-'));
  const auto found =
      kMeans.find(kMeans.contains(design + " " + family) ? design + " " + family : family);
  if (found == kMeans.end()) return fmt::format("by the method '{}'", method);
  return std::string(found->second) + (method != "dabrowska" ? ""
                                       : measure == "rho"    ? " [eden]"
                                                             : " [wang]");
}

std::string association_text(std::span<const Result> results, const Arguments& arguments) {
  const Result& first = representative(results);
  std::string text =
      fmt::format("The measure of association was {}. It was estimated {}.",
                  common_estimand(results), means_of(first.design, first.method, first.measure));
  if (const auto smoothing = first.details.find("smoothing"); smoothing != first.details.end()) {
    const auto& kind = std::get<std::string>(smoothing->second);
    text += kind == "prior"
                ? " The mixture's log weights had a normal prior centred on a Gaussian copula."
            : kind == "AIC's"
                ? " The third differences of the mixture's log weights were penalised, by an "
                  "amount chosen by AIC."
                : " The third differences of the mixture's log weights had a fixed penalty.";
  }
  if (first.details.contains("partial"))
    text += " The three pairwise estimates were combined as a partial coefficient [siebert].";
  if (!arguments.input.covariates.empty())
    text += " Each time was first adjusted for the covariates by rank regression [jin].";
  if (first.details.contains("window_estimate"))
    text +=
        " Since follow-up does not reach every event, it was also estimated among the pairs that "
        "can be ordered within a window of time that the data supports.";
  if (first.details.contains("test")) {
    const auto& test = std::get<std::string>(first.details.at("test"));
    text +=
        fmt::format(" The test of independence was based on {}{}.",
                    test.starts_with("the ") || test.starts_with("Student") ? "" : "the ", test);
  }
  return text;
}

std::string penalty_text(const Arguments& arguments) {
  const std::string lasso = arguments.option("lasso");
  return fmt::format(
      "minimising Gehan's rank loss with {} penalty on the standardised coefficients [cai]{}",
      arguments.option("l1_ratio") == "1" ? "a lasso" : "an elastic-net",
      lasso.empty() || lasso.find("cv") != std::string::npos
          ? fmt::format(", chosen by {}-fold cross-validation of that loss",
                        arguments.option("folds"))
          : "");
}

std::string regression_text(const std::string& time, const std::string& means) {
  return fmt::format(
      "An accelerated failure time model for {}, with no distribution assumed for its errors, was "
      "fitted by {}.",
      time, means);
}

std::string estimation_text(std::span<const Result> results, const Arguments& arguments) {
  const Result& first = representative(results);
  if (first.method == "copula") {
    return "The two survival functions were joined by a copula, and all parameters were estimated "
           "together by maximum likelihood, as in [sun]. Where the family or a spline's knots were "
           "not given, they were chosen by AIC, and tau's interval holds those of all families "
           "within 4 of the least.";
  }
  if (first.method == "theil-sen") {
    return fmt::format(
        "The trend was tested by Kendall's score{}, in which a pair counts only if censoring "
        "leaves its order certain. The slope is that at which the residuals have a score of 0 "
        "[akritas], and its interval inverts the test. The intercept is the median of the "
        "residuals' nonparametric distribution.{}",
        arguments.input.columns.contains("strata") ? " within strata [hirsch]" : "",
        std::ranges::any_of(
            results, [](const Result& own) { return own.details.contains("variance_inflation"); })
            ? " Where the residuals were serially correlated, the variance was inflated to allow "
              "for that."
            : "");
  }
  if (!first.is_coefficient()) return association_text(results, arguments);
  return regression_text(
      first.y, first.method == "logrank" ? "solving the log-rank estimating equation [tsiatis]"
               : first.details.contains("lambda") ? penalty_text(arguments)
                                                  : "minimising Gehan's rank loss [jin]");
}

}  // namespace

Methods methods_of(std::span<const Result> results, const Arguments& arguments) {
  const Result& first = representative(results);
  std::string text = estimation_text(results, arguments);
  if (first.se_method != "none" && first.method != "theil-sen" && first.method != "copula")
    text += fmt::format(" The {:g}% confidence intervals are {}.", 100 * first.level,
                        interval_kind(results, arguments));
  if (!arguments.input.weights.empty())
    text += fmt::format(" Subjects were weighted by {}.", arguments.input.weights);
  if (results.front().group != results.back().group && first.se_method != "none" &&
      first.method != "theil-sen")
    text += " Groups were compared by Wald's test.";
  const bool censored = std::ranges::any_of(results, [](const Result& own) {
    return own.censoring_y.exact < own.n ||
           (!own.is_coefficient() && own.censoring_x.exact < own.n);
  });
  return with_references(text + (censored ? kIndependent : ""));
}

Methods methods_of(const Frame& frame, const Arguments& arguments) {
  const std::string& kind = arguments.estimator.at("kind");
  const auto detail = [&](const char* name) {
    return std::get<std::string>(frame.details.at(name));
  };
  const std::string text =
      kind == "penalties" ? regression_text(arguments.input.times[0], penalty_text(arguments))
      : kind == "surface" ? "The joint density was estimated as a penalised mixture of Gaussians "
                            "[bogaerts], and the cross ratio computed from it, with pointwise "
                            "delta-method intervals on the log scale."
      : kind == "survival"
          ? "The joint survival function was estimated by the product-limit method [dabrowska], "
            "with pointwise bands from the percentiles of the bootstrap."
          : fmt::format(
                "Among the pairs of subjects that each window of time can order, the association "
                "was estimated {}, with pointwise intervals.",
                means_of(arguments.option("design"), detail("method"), detail("measure")));
  return with_references(text + kIndependent);
}

}  // namespace censtau::cli
