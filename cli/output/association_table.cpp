#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "cli/output/frames.hpp"
#include "cli/output/results.hpp"
#include "cli/output/streams.hpp"
#include "cli/output/windows.hpp"

namespace censtau::cli {
namespace {

using Results = std::span<const Result>;

std::optional<double> number(const Result& result, const std::string& name) {
  return detail::defined(number_of(result.details, name));
}

std::string level_text(const Result& result) { return fmt::format("{:g}%", 100 * result.level); }

Blocks heading(Results results, const Arguments& arguments) {
  const Result& first = representative(results);
  std::vector<TextRow> rows{{"Method:", fmt::format("{} ({} design, {} backend)", first.method,
                                                    first.design, first.backend)},
                            {"Estimates:", common_estimand(results)},
                            {"Interval:", interval_method(results, arguments)}};
  if (const auto test = first.details.find("test"); test != first.details.end())
    rows.push_back({"Test:", "of independence, by " + std::get<std::string>(test->second)});
  if (arguments.option("exchangeable") == "true")
    rows.push_back(
        {"Members:", "exchangeable; each pair is entered in both orders, and errors are by pair"});
  if (!arguments.input.weights.empty()) rows.push_back({"Weights:", arguments.input.weights});
  return Blocks::facts(rows);
}

/// The warnings that all the results have.
std::vector<Warning> shared_warnings(Results results) {
  std::vector<Warning> shared = results.front().warnings;
  for (const Result& result : results)
    std::erase_if(
        shared, [&](const Warning& own) { return std::ranges::count(result.warnings, own) == 0; });
  return shared;
}

std::string mark(const Result& result, const std::vector<Warning>& shared) {
  const auto is_shared = [&](const Warning& own) { return std::ranges::count(shared, own) > 0; };
  return std::ranges::all_of(result.warnings, is_shared) ? "" : "!";
}

Blocks estimate_table(Results results) {
  const Result& first = results.front();
  int decimals = 3;
  for (const Result& result : results) decimals = std::max(decimals, decimals_for(result.se, 3));
  std::vector<TextRow> rows{{"x", "y", "n", first.measure, "SE", level_text(first) + " CI", "p"}};
  const bool adjusted = first.details.contains("q_value");
  if (adjusted) rows[0].emplace_back("q");
  rows[0].emplace_back();
  const std::vector<Warning> shared = shared_warnings(results);
  for (const Result& result : results) {
    rows.push_back({result.x, result.y, with_commas(result.n), fixed(result.estimate, decimals),
                    fixed(result.se, decimals),
                    interval_text(result.ci_low, result.ci_high, decimals),
                    p_value_text(result.p_value)});
    if (adjusted) rows.back().push_back(p_value_text(number(result, "q_value")));
    rows.back().push_back(mark(result, shared));
  }
  return Blocks::table(rows, "llr");
}

std::string weights_text(const Result& result) {
  const std::optional<double> unseen = number(result, "mass_beyond_follow_up");
  if (!unseen && !number(result, "largest_weight_share")) return {};
  std::string text = "\n";
  if (const auto censoring = result.details.find("censoring"); censoring != result.details.end())
    text += "Censoring taken as " + std::get<std::string>(censoring->second) + ". ";
  // The first of the two details is the larger side's.
  const std::optional<double> below = number(result, "mass_below_limits");
  if (unseen && below != unseen)
    text += fmt::format("Mass beyond follow-up: {:.1f}%. ", 100 * *unseen);
  if (below) {
    const bool visits = result.censoring_x.interval + result.censoring_y.interval > 0;
    text += fmt::format("Mass {}: {:.1f}%. ",
                        visits ? "before the first visit" : "below the limits", 100 * *below);
  }
  if (const std::optional<double> largest = number(result, "largest_weight_share")) {
    const double share = 100 * *largest;
    text += fmt::format("Largest weight: {}% of the total. ",
                        share < 10 ? fmt::format("{:.2g}", share) : fixed(share, 0));
  }
  text.back() = '\n';
  return text;
}

std::string imputation_text(const Result& result) {
  const auto figure = [&](const char* name) { return number(result, name); };
  if (!figure("between_variance")) return {};
  std::string text =
      fmt::format("\nVariance within imputations: {}; between: {}. Monte Carlo error: {}.\n",
                  fixed(figure("within_variance"), 6), fixed(figure("between_variance"), 6),
                  fixed(figure("monte_carlo_error"), 4));
  if (figure("unweighted_estimate")) {
    text += fmt::format("Without weights: {} (SE {}).\n", fixed(figure("unweighted_estimate"), 3),
                        fixed(figure("unweighted_se"), 3));
  }
  return text;
}

std::string companions_text(const Result& result) {
  if (result.details.contains("tau_xz")) {
    return fmt::format(
        "\nWithout '{0}', tau is {1}. With '{0}', '{2}' has {3} and '{4}' has {5}.\n",
        std::get<std::string>(result.details.at("partial")), fixed(number(result, "tau_xy"), 3),
        result.x, fixed(number(result, "tau_xz"), 3), result.y, fixed(number(result, "tau_yz"), 3));
  }
  if (!result.details.contains("statistic") || !result.details.contains("tau_upper")) return {};
  return fmt::format("\nAgainst the upper ends, tau is {}. Both ends: chi-squared {} on {} df.\n",
                     fixed(number(result, "tau_upper"), 3), fixed(number(result, "statistic"), 2),
                     fixed(number(result, "degrees_of_freedom"), 0));
}

/// The times head its rows and its columns.
std::vector<TextRow> blank_matrix(const std::vector<std::string>& times) {
  std::vector<TextRow> cells(times.size() + 1, TextRow(times.size() + 1));
  for (std::size_t i = 0; i < times.size(); ++i) cells[0][i + 1] = cells[i + 1][0] = times[i];
  return cells;
}

/// The estimates that stand beside those which follow-up does not settle.
Blocks window_table(Results results) {
  const Result& first = results.front();
  std::vector<TextRow> rows{
      {"x", "y", "window", first.measure, "SE", level_text(first) + " CI", ""}};
  for (const Result& result : results) {
    if (!number(result, "window_estimate")) continue;
    const auto warned = result.details.find("window_warnings");
    rows.push_back(
        {result.x, result.y, window_in_words(result), fixed(number(result, "window_estimate"), 3),
         fixed(number(result, "window_se"), 3),
         interval_text(number(result, "window_ci_low"), number(result, "window_ci_high"), 3),
         warned != result.details.end() ? std::get<std::string>(warned->second) : ""});
  }
  return rows.size() == 1
             ? ""
             : "\nWithin a window that the data supports:\n\n" + Blocks::table(rows, "lllrrrl");
}

/// The same for a matrix, in its own layout. A time has one window, which is named once.
Blocks window_matrix(Results results, const std::vector<std::string>& times) {
  std::vector<TextRow> cells = blank_matrix(times);
  std::map<std::size_t, std::string> windows;
  bool marked = false;
  auto result = results.begin();
  for (std::size_t i = 1; i <= times.size(); ++i) {
    for (std::size_t j = i + 1; j <= times.size(); ++j, ++result) {
      if (!number(*result, "window_estimate")) continue;
      const bool warned = result->details.contains("window_warnings");
      marked = marked || warned;
      cells[i][j] = (warned ? "!" : "") + fixed(number(*result, "window_estimate"), 3);
      if (const auto low = number(*result, "window_ci_low"))
        cells[j][i] = interval_text(low, number(*result, "window_ci_high"), 2);
      const auto [x, y] = windows_in_words(*result);
      windows[i] = x;
      windows[j] = y;
    }
  }
  if (windows.empty()) return "";
  std::vector<TextRow> legend;
  for (const auto& [time, words] : windows) {
    if (words.empty()) continue;
    const auto same = std::ranges::find(legend, words, [](const TextRow& row) { return row[0]; });
    if (same == legend.end()) {
      legend.push_back({words, times[time - 1]});
    } else {
      (*same)[1] += ", " + times[time - 1];
    }
  }
  legend.insert(legend.begin(), {"Window", "Times"});
  return "\nWithin windows that the data supports, for the pairs that are in part extrapolated" +
         std::string(marked ? "; a ! marks a warning" : "") + ":\n\n" + Blocks::table(cells, "lr") +
         "\n" + Blocks::table(legend, "ll");
}

std::string deaths_text(const Result& result) {
  if (!number(result, "share_dying_first")) return {};
  return fmt::format(
      "\nSeen: {} progressions, {} deaths after them, and {} deaths without one.\nReading of "
      "those: {}. "
      "An estimated {:.0f}% die without progressing.\n",
      fixed(number(result, "progressions"), 0),
      fixed(number(result, "deaths_after_progression"), 0),
      fixed(number(result, "deaths_without_seen_progression"), 0),
      std::get<std::string>(result.details.at("deaths")),
      100 * number(result, "share_dying_first").value_or(0));
}

std::string rhos_text(const Result& result) {
  if (!number(result, "mass_with_both_events")) return {};
  return fmt::format(
      "\nHighest-rank rho: {}. Restricted rho: {}, among the {:.1f}% with both events in the "
      "window.\n",
      fixed(number(result, "rho_highest_rank"), 3), fixed(number(result, "rho_restricted"), 3),
      100 * number(result, "mass_with_both_events").value_or(0));
}

/// Estimates above the diagonal and their intervals below it, then the p-values.
Blocks matrix_table(Results results, const std::vector<std::string>& times) {
  const std::size_t k = times.size();
  std::vector<TextRow> cells = blank_matrix(times);
  std::vector<TextRow> p_values = cells;
  const Result& first = results.front();
  const bool adjusted = first.details.contains("q_value");
  p_values[0][0] = adjusted ? "q" : "p";
  p_values.pop_back();
  const std::vector<Warning> shared = shared_warnings(results);
  const bool intervals = first.se_method != "none";
  bool all_small = true;
  bool marked = false;
  auto result = results.begin();
  for (std::size_t i = 1; i <= k; ++i) {
    cells[i][i] = "-";
    for (std::size_t j = i + 1; j <= k; ++j, ++result) {
      const std::string warned = mark(*result, shared);
      marked = marked || !warned.empty();
      cells[i][j] = warned + fixed(result->estimate, 3);
      if (intervals) cells[j][i] = interval_text(result->ci_low, result->ci_high, 2);
      p_values[i][j] = p_value_text(adjusted ? number(*result, "q_value") : result->p_value);
      all_small = all_small && p_values[i][j] == "<0.001";
    }
  }
  for (TextRow& row : p_values) row.erase(row.begin() + 1);
  return Blocks::table(cells, "lr") + fmt::format("\nAbove the diagonal, {}", first.measure) +
         (intervals ? fmt::format("; below it, the {} interval.", level_text(first)) : ".") +
         (marked ? " A ! marks a warning." : "") +
         (all_small ? "\nEvery " + p_values[0][0] + " is below 0.001.\n"
                    : "\n\n" + Blocks::table(p_values, "lr"));
}

}  // namespace

std::string pairs_text(const Result& result) {
  if (!result.pairs) return {};
  const censtau_pair_counts& pairs = *result.pairs;
  std::string text = fmt::format("\nPairs: {} concordant, {} discordant, {} tied, {} unordered.\n",
                                 with_commas(pairs.concordant), with_commas(pairs.discordant),
                                 with_commas(pairs.tied), with_commas(pairs.unordered));
  const std::optional<double> low = number(result, "bound_low");
  const std::optional<double> high = number(result, "bound_high");
  if (low && low != high) {
    text += fmt::format("With no assumption, the sample's tau lies between {} and {}.\n",
                        fixed(low, 3), fixed(high, 3));
  }
  return text;
}

Blocks censoring_table(Results results) {
  std::vector<TextRow> rows{{"Censoring", "n", "exact", "left", "interval", "right"}};
  std::vector<std::uint64_t> sizes{0};
  const auto add = [&](const std::string& name, const censtau_censoring_counts& counts) {
    const std::uint64_t n = counts.exact + counts.left + counts.interval + counts.right;
    const auto found = std::find_if(rows.begin() + 1, rows.end(),
                                    [&](const TextRow& row) { return row[0] == name; });
    const auto place = static_cast<std::size_t>(found - rows.begin());
    if (found == rows.end()) {
      rows.emplace_back();
      sizes.push_back(n);
    } else if (n <= sizes[place]) {
      return;  // Pairs may leave out different subjects; the fullest speaks for the time.
    }
    sizes[place] = n;
    rows[place] = {name,
                   with_commas(n),
                   percent(counts.exact, n),
                   percent(counts.left, n),
                   percent(counts.interval, n),
                   percent(counts.right, n)};
  };
  for (const Result& result : results) {
    if (!result.is_coefficient()) add(result.x, result.censoring_x);
    add(result.y, result.censoring_y);
  }
  return Blocks::table(rows, "lr");
}

Blocks group_heading(const Result& result, const Arguments& arguments) {
  return result.group ? Blocks::heading(printable(arguments.input.by + " = " + *result.group)) : "";
}

Blocks association_table(Results results, const Arguments& arguments) {
  const std::vector<std::string>& times = arguments.input.times;
  const std::size_t per_group = cells_of_a_group(arguments.input);
  Blocks text = heading(results, arguments);
  for (std::size_t first = 0; first < results.size(); first += per_group) {
    const Results group = results.subspan(first, per_group);
    text += group_heading(group.front(), arguments) + "\n";
    text += is_square(arguments.input) ? matrix_table(group, times) + window_matrix(group, times)
                                       : estimate_table(group) + window_table(group);
    if (const Result& only = group.front(); !arguments.input.many_times)
      text += deaths_text(only) + rhos_text(only) + companions_text(only) + pairs_text(only) +
              imputation_text(only) + weights_text(only);
    text += "\n" + censoring_table(group);
  }
  return text;
}

}  // namespace censtau::cli
