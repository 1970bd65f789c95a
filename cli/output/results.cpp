#include "cli/output/results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/output/layout.hpp"
#include "cli/output/streams.hpp"

namespace censtau::cli {
namespace {

Record to_record(const censtau_censoring_counts& counts) {
  return {{"exact", counts.exact},
          {"left", counts.left},
          {"interval", counts.interval},
          {"right", counts.right}};
}

Value to_value(const std::variant<double, std::string>& detail) {
  const auto* number = std::get_if<double>(&detail);
  if (number == nullptr) return std::get<std::string>(detail);
  return std::isfinite(*number) ? Value(*number) : Value();
}

}  // namespace

List to_list(const std::vector<Warning>& warnings) {
  List list;
  for (const Warning& warning : warnings) {
    list.emplace_back(Record{{"code", warning.code}, {"message", warning.message}});
  }
  return list;
}

Record to_record(const Details& details) {
  Record record;
  for (const auto& [name, value] : details) record.emplace_back(name, to_value(value));
  return record;
}

Record to_record(const Result& result) {
  Record record{{"group", result.group},
                {"x", result.x},
                {"y", result.y},
                {"design", result.design},
                {"method", result.method},
                {"n", result.n},
                {"estimate", result.estimate},
                {"se", result.se},
                {"ci_low", result.ci_low},
                {"ci_high", result.ci_high},
                {"p_value", result.p_value},
                {"warnings", to_list(result.warnings)},
                {"measure", result.measure},
                {"estimand", result.estimand},
                {"se_method", result.se_method},
                {"level", result.level},
                {"backend", result.backend},
                {"n_omitted", result.n_omitted},
                {"censoring", Record{{"x", to_record(result.censoring_x)},
                                     {"y", to_record(result.censoring_y)}}}};
  if (result.pairs) {
    record.emplace_back("pairs", Record{{"concordant", result.pairs->concordant},
                                        {"discordant", result.pairs->discordant},
                                        {"tied", result.pairs->tied},
                                        {"unordered", result.pairs->unordered}});
  }
  record.emplace_back("details", to_record(result.details));
  if (result.is_term()) record[1].first = "term";
  if (result.method != "gehan" && result.method != "logrank") return record;
  if (result.details.contains("lambda"))
    record.insert(record.begin() + 2, {"lambda", to_value(result.details.at("lambda"))});
  std::erase_if(record,
                [](const auto& field) { return field.first == "y" || field.first == "design"; });
  for (auto& [name, value] : record) {
    if (name == "censoring") value = to_record(result.censoring_y);
  }
  record.insert(record.begin() + 2, {"design", "regression"});
  return record;
}

// The longest estimand is the most qualified, and a result that is undefined has no replicates.
const Result& representative(std::span<const Result> results) {
  return *std::max_element(results.begin(), results.end(), [](const Result& a, const Result& b) {
    return std::pair(a.estimand.size(), a.replicates.size()) <
           std::pair(b.estimand.size(), b.replicates.size());
  });
}

std::string common_estimand(std::span<const Result> results) {
  const std::string& longest = representative(results).estimand;
  const std::size_t qualifier = longest.find(", extrapolated");
  const bool sides_differ = std::ranges::any_of(results, [&](const Result& result) {
    return result.estimand.size() > qualifier && result.estimand != longest;
  });
  return sides_differ ? longest.substr(0, qualifier) + ", extrapolated outside follow-up" : longest;
}

std::string interval_kind(std::span<const Result> results, const Arguments& arguments) {
  const Result& result = representative(results);
  const auto profiled =
      static_cast<std::size_t>(std::ranges::count(results, "profile", &Result::se_method));
  const bool adjusted = !result.is_coefficient() && !arguments.input.covariates.empty();
  const std::string replicates = fmt::format(
      "{} bootstrap replicates (seed {})", with_commas(result.replicates.size()), arguments.seed());
  std::string text;
  if (result.is_coefficient()) {
    text += result.se_method == "bootstrap" ? "from the spread of " + replicates
                                            : "from the sandwich standard error";
  } else if (result.method == "imputed") {
    text += fmt::format(
        "Fisher-transformed, by Rubin's rules over {} imputations with {} errors (seed {})",
        arguments.option("imputations"), result.se_method, arguments.seed());
  } else if (result.se_method == "bootstrap" && !adjusted) {
    text += "percentiles of " + replicates;
  } else if (profiled == results.size()) {
    text += "from the profile likelihood";
  } else if (profiled > 0 || result.se_method == "delta") {
    text += "Fisher-transformed, from the delta-method standard error";
    if (profiled > 0) text += " or, where that is large, the profile likelihood";
  } else {
    text += fmt::format("Fisher-transformed, from the {} standard error", result.se_method);
  }
  if (adjusted) text += " and the regressions' own";
  return arguments.input.cluster.empty() ? text
                                         : text + ", clustered by " + arguments.input.cluster;
}

std::string interval_method(std::span<const Result> results, const Arguments& arguments) {
  const Result& result = representative(results);
  if (result.se_method == "none") return "none";
  return fmt::format("{:g}%, {}", 100 * result.level, interval_kind(results, arguments));
}

}  // namespace censtau::cli
