#include "cli/output/results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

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
  if (result.method != "gehan") return record;
  record[1].first = "term";
  std::erase_if(record,
                [](const auto& field) { return field.first == "y" || field.first == "design"; });
  for (auto& [name, value] : record) {
    if (name == "censoring") value = to_record(result.censoring_y);
  }
  record.insert(record.begin() + 2, {"design", "regression"});
  return record;
}

void report_warnings(std::span<const Result> results) {
  std::vector<std::pair<Warning, std::vector<std::string>>> grouped;
  for (const Result& result : results) {
    for (const Warning& warning : result.warnings) {
      auto found = std::find_if(grouped.begin(), grouped.end(),
                                [&](const auto& entry) { return entry.first == warning; });
      if (found == grouped.end()) found = grouped.insert(found, {warning, {}});
      found->second.push_back(
          fmt::format("{}{} x {}", result.group ? *result.group + ": " : "", result.x, result.y));
    }
  }
  for (const auto& [warning, places] : grouped) {
    std::string where;
    if (places.size() < results.size()) {
      for (const std::string& place : places) where += (where.empty() ? " (" : "; ") + place;
      where += ")";
    }
    write_message("warning", fmt::format("{}: {} [{}]", where, warning.message, warning.code));
  }
}

}  // namespace censtau::cli
