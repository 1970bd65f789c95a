// How each kind of frame is put before a reader.
#include <fmt/core.h>

#include <utility>

#include "cli/input/text.hpp"
#include "cli/output/frames.hpp"
#include "cli/output/streams.hpp"

namespace censtau::cli {
namespace {

Blocks study_table(const Frame& frame, double level) {
  std::vector<TextRow> rows{{"n", "method", "truth", "bias", "SD", "mean SE", "MSE", "coverage",
                             "rejection", "warnings"}};
  for (std::size_t row = 0; row < frame.rows; ++row) {
    const auto at = [&](const std::string& name) {
      return detail::defined(frame.numbers.at(name)[row]);
    };
    const auto with_error = [&](const std::string& name, int decimals) {
      return at(name) ? fmt::format("{} ({})", fixed(at(name), decimals),
                                    fixed(at(name + "_mc"), decimals))
                      : "NA";
    };
    rows.push_back({fixed(at("n"), 0), frame.texts.at("method")[row], fixed(at("truth"), 3),
                    with_error("bias", 4), with_error("sd", 4), with_error("mean_se", 4),
                    with_error("mse", 5), with_error("coverage", 3), with_error("rejection", 3),
                    frame.texts.at("warned")[row]});
  }
  return Blocks::table(rows, "rlrrrrrrrl") +
         fmt::format(
             "\n{} runs each; Monte Carlo errors in brackets. Coverage is of {:g}% intervals. "
             "Rejection is "
             "of\nindependence at {:g}%: the power, or the type I error where the truth is 0.\n",
             frame.numbers.at("runs")[0], 100 * level, 100 * (1 - level));
}

}  // namespace

Blocks frame_text(const Frame& frame, const Arguments& arguments) {
  const std::string& kind = arguments.estimator.at("kind");
  const std::string& caption = arguments.estimator.at("caption");
  const double level = parse_number(arguments.option("level")).value_or(0);
  const auto figure = [&](const char* name) { return number_of(frame.details, name); };
  if (kind == "study") return study_table(frame, level);
  std::vector<std::string> shown;
  for (const std::string_view name : split(arguments.estimator.at("shown"), ',')) {
    if (!name.empty()) shown.emplace_back(name);
  }
  const Blocks table = frame_table(frame, shown, kind == "distribution" ? 6 : 4);
  if (kind == "path") {
    return fmt::format("The {} of '{}'. {} Intervals are pointwise, at {:g}%.\n\n",
                       std::get<std::string>(frame.details.at("measure")),
                       std::get<std::string>(frame.details.at("method")), caption, 100 * level) +
           table;
  }
  if (kind == "surface" || kind == "survival")
    return fmt::format("{} Intervals are pointwise, at {:g}%.\n\n", caption, 100 * level) + table;
  std::string notes = caption.empty() ? "" : caption + "\n";
  if (kind == "test") {
    notes += fmt::format("{}: chi-squared {} on {} df, p {}.\n", arguments.estimator.at("title"),
                         fixed(detail::defined(figure("statistic")), 2),
                         fixed(detail::defined(figure("degrees_of_freedom")), 0),
                         p_value_text(detail::defined(figure("p_value"))));
  } else if (kind == "distribution" && frame.details.contains("optimality_gap")) {
    notes += fmt::format("Log-likelihood: {:.6f}; optimality gap: {:.1g}.\n",
                         figure("log_likelihood"), figure("optimality_gap"));
  }
  return notes.empty() ? table : table + "\n" + notes;
}

void write_cohort(const Frame& frame) {
  std::string text;
  std::vector<const double*> columns;
  for (const std::string& name : frame.names) {
    text += name + (&name == &frame.names.back() ? '\n' : ',');
    columns.push_back(frame.numbers.at(name).data());
  }
  for (std::size_t row = 0; row < frame.rows; ++row) {
    for (const double* column : columns)
      text += std::isinf(column[row]) ? "NA," : fmt::format("{},", column[row]);
    text.back() = '\n';
    if (text.size() > (1 << 20)) write_output(std::exchange(text, {}));
  }
  write_output(text);
}

}  // namespace censtau::cli
