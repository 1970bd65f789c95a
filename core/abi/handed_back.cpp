#include "core/abi/handed_back.hpp"

#include "core/analysis/associations.hpp"
#include "core/analysis/table.hpp"

namespace censtau::core {
namespace {

/// Each phrase of a warning, by the name of its part in the C interface.
constexpr std::array<std::pair<const char*, Phrase Warning::*>, 4> kPhrases{
    {{"finding", &Warning::finding},
     {"consequence", &Warning::consequence},
     {"remedy", &Warning::remedy},
     {"example", &Warning::example}}};

}  // namespace

const censtau_result& result_at(const censtau_result* results, size_t index) {
  const size_t size = required(results, "result").size;
  // The struct must reach at least to the end of its field clusters_span_groups.
  require_argument(size >= offsetof(censtau_result, clusters_span_groups) + sizeof(int64_t),
                   "set the size of 'result'");
  return *reinterpret_cast<const censtau_result*>(reinterpret_cast<const char*>(results) +
                                                  index * size);
}

Estimate to_estimate(const censtau_result& result) {
  require_enumerator(CENSTAU_ENUM_MEASURE, result.measure, "measure");
  Estimate estimate;
  estimate.measure = static_cast<censtau_measure>(result.measure);
  estimate.value = result.estimate;
  estimate.se = result.se;
  estimate.level = result.level;
  estimate.ci_low = result.ci_low;
  estimate.degrees_of_freedom = result.degrees_of_freedom;
  estimate.clusters_span_groups = result.clusters_span_groups != 0;
  return estimate;
}

Estimate to_whole_estimate(const censtau_result& result) {
  require_enumerator(CENSTAU_ENUM_DESIGN, result.design, "design");
  require_enumerator(CENSTAU_ENUM_METHOD, result.method, "method");
  require_enumerator(CENSTAU_ENUM_SE, result.se_method, "se_method");
  require_enumerator(CENSTAU_ENUM_BACKEND, result.backend, "backend");
  Estimate estimate = to_estimate(result);
  if (result.group != nullptr) estimate.group = result.group;
  estimate.x = &required(result.x, "x");
  estimate.y = &required(result.y, "y");
  estimate.estimand = result.estimand != nullptr ? result.estimand : "";
  estimate.design = static_cast<censtau_design>(result.design);
  estimate.method = result.method;
  estimate.se_method = static_cast<censtau_se>(result.se_method);
  estimate.backend = static_cast<censtau_backend>(result.backend);
  estimate.n = result.n;
  estimate.ci_high = result.ci_high;
  estimate.p_value = result.p_value;
  estimate.censoring_x = result.censoring_x;
  estimate.censoring_y = result.censoring_y;
  if (result.has_pairs != 0) estimate.pairs = result.pairs;
  const std::span replicates =
      required_array(result.replicates, result.replicate_count, "replicates");
  estimate.replicates.assign(replicates.begin(), replicates.end());
  const std::span covariance =
      required_array(result.covariance, result.covariance_count, "covariance");
  estimate.covariance.assign(covariance.begin(), covariance.end());
  return estimate;
}

const Estimator& estimator_of(const Estimate& estimate) {
  const Estimator* regression = regression_by(estimate.method);
  return regression != nullptr ? *regression : kTau;
}

void hand_out_part(const Warning& warning, std::size_t part, const char** name, double* number,
                   const char** text) {
  required(name, "name") = required(text, "text") = nullptr;
  required(number, "number") = kUndefined;
  // Every part is offered in order, and only the one whose index is `part` is written out.
  std::size_t place = 0;
  const auto offer = [&](const char* part_name, const char* words, double value = kUndefined) {
    if (place++ == part) std::tie(*name, *text, *number) = std::tuple(part_name, words, value);
  };
  offer("code", warning.code.c_str());
  offer("severity", kSeverityNames.at(static_cast<std::size_t>(warning.severity)));
  if (!warning.group.empty()) offer("group", warning.group.c_str());
  if (warning.pairs > 0) offer("pairs", nullptr, static_cast<double>(warning.pairs));
  for (const auto& [part_name, member] : kPhrases) {
    if (!(warning.*member).empty()) offer(part_name, (warning.*member).form.c_str());
    for (const Phrase::Argument& argument : (warning.*member).arguments) {
      const auto* words = std::get_if<std::string>(&argument);
      words != nullptr ? offer("argument", words->c_str())
                       : offer("argument", nullptr, std::get<double>(argument));
    }
  }
}

Warning warning_from(std::span<const censtau_setting> parts) {
  require_argument(!parts.empty() && parts[0].text != nullptr,
                   "a warning's first part is its code");
  Warning warning = Warning::from_text(parts[0].text, "");
  // An argument belongs to the phrase that was named last.
  Phrase* phrase = &warning.finding;
  for (const censtau_setting& part : parts.subspan(1)) {
    const std::string_view name = &required(part.name, "name");
    const std::string text = part.text != nullptr ? part.text : "";
    const auto* named_phrase =
        std::ranges::find(kPhrases, name, &decltype(kPhrases)::value_type::first);
    if (named_phrase != kPhrases.end()) {
      *(phrase = &(warning.*named_phrase->second)) = text.c_str();
    } else if (name == "argument") {
      phrase->arguments.push_back(value_of(part));
    } else if (name == "message") {
      warning.finding = {"{}", text};
    } else if (name == "group") {
      warning.group = text;
    } else if (name == "pairs") {
      // The clamp keeps the number within the range of the integer.
      warning.pairs =
          static_cast<std::size_t>(std::clamp(required(part.numbers, "pairs"), 0.0, 1e18));
    } else {
      const auto* severity = std::ranges::find(kSeverityNames, text);
      require_argument(name == "severity" && severity != kSeverityNames.end(),
                       "a warning has no such part as " + std::string(name));
      warning.severity = static_cast<Severity>(severity - kSeverityNames.begin());
    }
  }
  return warning;
}

std::variant<double, std::string> value_of(const censtau_setting& setting) {
  if (setting.text != nullptr) return setting.text;
  require_argument(setting.count == 1, "a detail or an argument is a text or one number");
  return required(setting.numbers, "numbers");
}

}  // namespace censtau::core
