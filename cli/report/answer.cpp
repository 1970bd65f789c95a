#include "cli/report/answer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/output/frames.hpp"
#include "cli/output/results.hpp"
#include "cli/output/windows.hpp"
#include "cli/report/page.hpp"

namespace censtau::cli {
namespace {

constexpr std::size_t kMostSentences = 4;

/// `value`, `low` and `high` are one of the result's figures and its interval.
std::string with_interval(const Result& own, std::optional<double> value, std::optional<double> low,
                          std::optional<double> high) {
  const int decimals = own.is_coefficient() ? decimals_for(own.se, 2) : 2;
  return fixed(value, decimals) +
         (low ? fmt::format(" ({:g}% CI {})", 100 * own.level, interval_text(low, high, decimals))
              : "");
}

std::string with_interval(const Result& own) {
  return with_interval(own, own.estimate, own.ci_low, own.ci_high);
}

std::string with_interval(const Result& own, const std::array<const char*, 3>& details) {
  const auto figure = [&](std::size_t k) {
    return detail::defined(number_of(own.details, details[k]));
  };
  return with_interval(own, figure(0), figure(1), figure(2));
}

std::string with_p(const Result& own) {
  const std::string p = p_value_text(own.p_value);
  return !own.p_value ? "" : p[0] == '<' ? ", p < " + p.substr(1) : ", p = " + p;
}

std::string pair_text(const Result& own) {
  if (!own.estimate) return "there is no estimate";
  const std::string text = fmt::format("{} is {}{}, in {} subjects", own.measure,
                                       with_interval(own), with_p(own), with_commas(own.n));
  if (!own.details.contains("window_estimate")) return text;
  return fmt::format("{}. That figure is in part extrapolated; for {}, {} is {}", text,
                     window_in_words(own), own.measure,
                     with_interval(own, {"window_estimate", "window_ci_low", "window_ci_high"}));
}

std::string matrix_text(std::span<const Result> cells) {
  std::vector<const Result*> known;
  for (const Result& cell : cells) {
    if (cell.estimate) known.push_back(&cell);
  }
  if (known.empty()) return "there is no estimate";
  // The extremes are often those that the data says least about.
  const auto is_weak = [](const Result* own) {
    return std::ranges::count(own->warnings, "weakly_identified", &Warning::code) > 0;
  };
  const std::size_t weak = std::ranges::all_of(known, is_weak) ? 0 : std::erase_if(known, is_weak);
  const auto [least, most] =
      std::ranges::minmax(known, {}, [](const Result* own) { return own->estimate; });
  return fmt::format(
      "over {} pairs of times, {} runs from {} for {} and {} to {} for {} and {}{}", known.size(),
      least->measure, fixed(least->estimate, 2), least->x, least->y, fixed(most->estimate, 2),
      most->x, most->y,
      weak > 0 ? fmt::format("; the data says little about the other {}", weak) : "");
}

std::string trend_text(const Result& slope, const std::string& x) {
  if (!slope.estimate) return "there is no line";
  const bool logged = slope.details.contains("ratio");
  const auto change = [&](std::optional<double> value) {
    return logged ? fmt::format("{:+.3g}%", 100 * std::expm1(value.value_or(0)))
                  : fmt::format("{:+.3g}", value.value_or(0));
  };
  return fmt::format("the median of {} changes by {} for each unit of {}{}{}", slope.y,
                     change(slope.estimate), x,
                     slope.ci_low ? fmt::format(" ({:g}% CI {} to {})", 100 * slope.level,
                                                change(slope.ci_low), change(slope.ci_high))
                                  : "",
                     with_p(slope));
}

std::string regression_answer(std::span<const Result> terms) {
  if (const Result& last = terms.back(); last.details.contains("lambda")) {
    return fmt::format("at the penalty {:.3g}, the model keeps {:g} of the terms",
                       number_of(last.details, "lambda"), number_of(last.details, "terms"));
  }
  const Result& clearest = *std::ranges::min_element(
      terms, {}, [](const Result& own) { return own.p_value.value_or(own.estimate ? 2 : 3); });
  if (!clearest.estimate) return "there is no estimate";
  const bool ratio = clearest.details.contains("time_ratio");
  return fmt::format(
      "{}{} {} the time by {}{}",
      terms.size() > 1 ? fmt::format("of the {} terms, the clearest effect is this: ", terms.size())
                       : "",
      clearest.details.contains("reference") ? clearest.x : "one unit of " + clearest.x,
      ratio ? "multiplies" : "changes",
      ratio ? with_interval(clearest, {"time_ratio", "time_ratio_low", "time_ratio_high"})
            : with_interval(clearest),
      with_p(clearest));
}

/// At the last time of y, given the middle one of x.
std::vector<std::string> survival_answer(const Frame& joint,
                                         const std::vector<std::string>& times) {
  const std::vector<double>& x = joint.numbers.at("x");
  std::size_t row = joint.rows / 2;
  while (row + 1 < joint.rows && x[row + 1] == x[row]) ++row;
  const double given_event = joint.numbers.at("y_after_x_by")[row];
  const double given_none = joint.numbers.at("y_after_x_after")[row];
  if (std::isnan(given_event + given_none)) return {};
  return {fmt::format(
      "The chance that {} is over {:g} is {:.0f}% if {} is at most {:g}, and {:.0f}% if it is "
      "more.",
      times[1], joint.numbers.at("y")[row], 100 * given_event, times[0], x[row], 100 * given_none)};
}

std::string group_text(std::span<const Result> group, const Arguments& arguments) {
  const Result& first = group.front();
  if (first.method == "theil-sen") return trend_text(group[1], arguments.input.times[0]);
  if (first.method == "copula" && first.details.contains("family"))
    return fmt::format("under the {} copula, {}", std::get<std::string>(first.details.at("family")),
                       pair_text(first));
  if (first.is_coefficient()) return regression_answer(group);
  return group.size() == 1 ? pair_text(first) : matrix_text(group);
}

}  // namespace

std::vector<std::string> answer_of(std::span<const Result> results, const Arguments& arguments) {
  std::vector<std::string> sentences;
  for (std::size_t begin = 0, end = 0; begin < results.size(); begin = end) {
    if (sentences.size() == kMostSentences) {
      sentences.emplace_back("The other groups are under Results.");
      break;
    }
    const std::optional<std::string>& group = results[begin].group;
    while (end < results.size() && results[end].group == group) ++end;
    sentences.push_back(
        sentence((group ? fmt::format("where {} is {}: ", arguments.input.by, *group) : "") +
                 group_text(results.subspan(begin, end - begin), arguments)));
  }
  return sentences;
}

std::vector<std::string> answer_of(const Frame& frame, const Arguments& arguments) {
  if (frame.rows == 0 || frame.texts.contains("group")) return {};
  const auto span_of = [&](const char* name) {
    std::vector<double> values = frame.numbers.at(name);
    std::erase_if(values, [](double value) { return std::isnan(value); });
    return values.empty() ? "NA to NA"
                          : fmt::format("{:.2f} to {:.2f}", std::ranges::min(values),
                                        std::ranges::max(values));
  };
  const std::string& kind = arguments.estimator.at("kind");
  if (kind == "path")
    return {fmt::format("Over {} windows, the estimate runs from {}.", frame.rows,
                        span_of("estimate"))};
  if (kind == "surface")
    return {
        fmt::format("Where the data supports it, local tau runs from {}.", span_of("local_tau"))};
  if (kind == "survival") return survival_answer(frame, arguments.input.times);
  if (!frame.numbers.contains("chosen")) return {};
  const std::vector<double>& chosen = frame.numbers.at("chosen");
  const auto row = static_cast<std::size_t>(std::ranges::max_element(chosen) - chosen.begin());
  return {fmt::format("Cross-validation chooses the penalty {:.3g}, which keeps {:g} of the terms.",
                      frame.numbers.at("lambda")[row], frame.numbers.at("terms")[row])};
}

}  // namespace censtau::cli
