#include "core/reading/doubts.hpp"

#include <censtau/cpp/text.hpp>

#include <algorithm>
#include <set>

#include "core/model/thresholds.hpp"
#include "core/reading/written_values.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// The words of a column's name, so that conc_nd, concND and Conc.ND all have "nd".
class NameWords {
 public:
  explicit NameWords(std::string_view name) {
    const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
    const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
    std::string spaced;
    for (std::size_t i = 0; i < name.size(); ++i) {
      const bool begins_word =
          i > 0 && is_upper(name[i]) &&
          (is_lower(name[i - 1]) || (i + 1 < name.size() && is_lower(name[i + 1])));
      if (begins_word) spaced += ' ';
      spaced += is_lower(name[i]) || is_upper(name[i]) ? name[i] : ' ';
    }
    spaced = words::lower(spaced);
    for (const std::string_view word : words::split(spaced, ' ')) words_.emplace(word);
    std::erase(spaced, ' ');
    words_.insert(joined_ = spaced);
  }

  [[nodiscard]] bool has(std::initializer_list<const char*> any) const {
    return std::ranges::any_of(any, [&](const char* word) { return words_.contains(word); });
  }
  [[nodiscard]] bool below_limit() const {
    return has({"nd", "bdl", "bql", "blq", "lod", "loq", "lloq", "ulim", "ul", "uplim",
                "upperlimit", "lim", "limit", "below", "nondetect", "nondetects", "nondetected",
                "notdetected", "undetected"});
  }
  [[nodiscard]] bool detection() const {
    return !below_limit() && has({"det", "detect", "detected", "detection"});
  }
  [[nodiscard]] bool censoring() const {
    return joined_.ends_with("cen") || joined_.ends_with("cens") ||
           has({"cen", "cens", "censored", "cnsr", "csr"});
  }
  [[nodiscard]] bool survival() const {
    return has({"alive", "living", "survived", "survivor", "surviving", "ongoing", "lost", "ltfu",
                "eventfree", "noevent"});
  }
  [[nodiscard]] bool death() const {
    return has({"death", "died", "dod", "dth", "dthdt", "dead", "deathdate"});
  }
  [[nodiscard]] bool last_contact() const {
    return has({"last", "contact", "lastcontact", "followup", "fu", "lstalvdt", "lka"});
  }

 private:
  std::set<std::string, std::less<>> words_;
  std::string joined_;
};

/// Measures how much the events (if `of_events`) or the censored values look like detection limits,
/// which are a few values, each shared by many rows, that lie low among varied measurements.
/// Returns the proportion of pairs of such a value and one of the others in which it is at or below
/// the other, or 0 if the values are not heaped.
double detection_limit_score(const TimeSource& source, const Ends& ends, bool of_events) {
  // Evenly spaced rows are sampled, which bounds the cost on a long table.
  constexpr std::size_t kRowsSampled = 2000;
  std::map<double, double> heap;
  std::vector<double> others;
  double heaped = 0;
  const std::size_t step = 1 + source.rows.rows() / kRowsSampled;
  for (std::size_t row = 0; row < source.rows.rows(); row += step) {
    if (!std::isfinite(ends.left[row])) continue;
    if (ends.is_exact(row) != of_events) {
      others.push_back(ends.left[row]);
    } else {
      ++heap[ends.left[row]];
      ++heaped;
    }
  }
  std::ranges::sort(others);
  const std::size_t distinct = std::set(others.begin(), others.end()).size();
  // A heap of k distinct values needs at least 2.5 k + 2 rows, and the others at least 2 k + 2
  // distinct values. These cut-offs are heuristic, and decide only whether to warn.
  if (heap.empty() || heap.size() > thresholds::kMostDetectionLimits ||
      heaped < 2.5 * static_cast<double>(heap.size()) + 2 || distinct < 2 * heap.size() + 2)
    return 0;
  double pairs_at_or_below = 0;
  for (const auto& [value, count] : heap)
    pairs_at_or_below +=
        count * static_cast<double>(others.end() - std::ranges::lower_bound(others, value));
  return pairs_at_or_below / heaped / static_cast<double>(others.size());
}

/// The text or value label of the first row that is taken as an event; empty if it has neither.
std::string event_word(const TimeSource& source, const Ends& ends) {
  const TableColumn& codes = *source.parts[0];
  for (std::size_t row = 0; row < source.rows.rows(); ++row) {
    if (!ends.is_exact(row)) continue;
    const std::string_view text =
        codes.text(row).value_or(codes.value_label(codes.number(row).value_or(0)));
    return std::string(words::trim(text.substr(text.find(':') + 1)));
  }
  return {};
}

std::optional<Warning> event_coding_warning(const TimeSource& source, const Ends& ends) {
  const TimeSpelling::Part& flag = source.spelling.parts[0];
  const NameWords name(flag.column);
  const std::string columns = source.spelling.first + ":" + flag.column;
  const std::string word = event_word(source, ends);
  if (says_below_limit(word)) {
    return Warning("event_or_censoring",
                   {"the rows where {:name} is {:name} are taken as events", flag.column, word}, {},
                   {"for values below a limit, write '{}={}:below'", columns, word});
  }
  if (says_beyond(word) || NameWords(word).survival()) {
    return Warning(
        "event_or_censoring",
        {"the rows where {:name} is {:name} are taken as events", flag.column, word}, {},
        {"if they are the censored ones, state the value that marks an event, as in '{}=VALUE'",
         columns});
  }
  const double censored_limit_score = detection_limit_score(source, ends, false);
  if (name.below_limit() || (name.censoring() && censored_limit_score > 0.5)) {
    return Warning("event_or_censoring",
                   {"by its name, {:name} may mark values below a limit, and is read as marking "
                    "events among right-censored times",
                    flag.column},
                   {}, {"for values below a limit, write '{}:below'", columns});
  }
  if (!flag.value && name.censoring()) {
    return Warning("event_or_censoring",
                   {"by its name, {:name} may mark censoring and not events", flag.column}, {},
                   {"write '{}:below' if it marks values below a limit, '{}=0' if it marks "
                    "right-censored times, or '{}=1' if events",
                    columns, columns, columns});
  }
  if (!flag.value && name.survival()) {
    return Warning("event_or_censoring",
                   {"by its name, {:name} may mark those without an event", flag.column}, {},
                   {"if so write '{}=0', and otherwise '{}=1'", columns, columns});
  }
  if ((!flag.value && name.detection()) || censored_limit_score > thresholds::kLimitsLieLow) {
    return Warning(
        "event_or_censoring",
        {"the censored values of {:name} may be detection limits, and are read as lower bounds",
         source.spelling.first},
        {},
        {"for values below them, write '{}={}:below'", columns,
         SoughtValue(flag.value.value_or("1")).code == 1 ? "0" : "VALUE"});
  }
  if (!flag.value && detection_limit_score(source, ends, true) > thresholds::kLimitsLieLow) {
    return Warning(
        "event_or_censoring",
        {"the rows where {:name} is set share a few low values, as detection limits do",
         flag.column},
        {}, {"if they are, write '{}:below', and if they are events '{}=1'", columns, columns});
  }
  return {};
}

std::optional<Warning> flag_name_warning(const TimeSpelling& spelling) {
  for (const TimeSpelling::Part& flag : spelling.parts) {
    const NameWords name(flag.column);
    const std::string columns = spelling.first + ":" + flag.column;
    if (!flag.value && !name.censoring() && !name.below_limit() &&
        (name.detection() || name.has({"event", "observed", "seen", "measured"}) || name.death())) {
      return Warning("event_or_censoring",
                     {"by its name, {:name} may mark the exact values", flag.column}, {},
                     {"if so write '{}=0:{}', and otherwise '{}=1:{}'", columns,
                      flag.below ? "below" : "above", columns, flag.below ? "below" : "above"});
    }
    if (!flag.value && !flag.below &&
        name.has({"nd", "bdl", "bql", "blq", "lod", "lloq", "ulim", "below"})) {
      return Warning("event_or_censoring",
                     {"by its name, {:name} marks values below their limit", flag.column}, {},
                     {"if so write '{}:below', and otherwise '{}=1:above'", columns, columns});
    }
  }
  return {};
}

/// Warns if subjects without the event seem to have been given no time, so that leaving them out
/// would bias the result. More of them than of the events must lack a time, and they must be at
/// least half of the rows without an event or, with no event column, one row in eleven.
std::optional<Warning> dropped_survivors_warning(const TimeSource& source,
                                                 const std::vector<std::string>& header) {
  const TimeSpelling& spelling = source.spelling;
  const bool has_event_column = spelling.form == TimeSpelling::kEvent;
  if (!has_event_column && !NameWords(spelling.first).death()) return {};
  bool lacks_a_time = false;
  source.rows.for_each([&](std::size_t row) { lacks_a_time |= source.first->is_missing(row); });
  if (!lacks_a_time) return {};
  const SoughtValue event(has_event_column ? spelling.parts[0].value.value_or("1") : "");
  std::size_t without_time = 0;
  std::size_t with_time = 0;
  std::size_t events_without_time = 0;
  source.rows.for_each([&](std::size_t row) {
    const bool timed = !source.first->is_missing(row);
    if (has_event_column && source.parts[0]->is_missing(row)) return;
    if (has_event_column && source.parts[0]->matches(row, event))
      return void(events_without_time += timed ? 0 : 1);
    ++(timed ? with_time : without_time);
  });
  if (without_time <= events_without_time || (has_event_column ? 1 : 10) * without_time < with_time)
    return {};
  const auto contact = std::ranges::find_if(
      header, [](const std::string& name) { return NameWords(name).last_contact(); });
  return Warning("censored_rows_left_out",
                 {"{} rows have no {:name}, and are left out", without_time, spelling.first}, {},
                 {"if they are those who were last seen without the event, that biases the result: "
                  "write '{}:or-after={}'",
                  spelling.first, contact != header.end() ? *contact : "LAST_CONTACT"});
}

std::optional<Warning> death_interval_warning(const TimeSpelling& spelling) {
  const std::string& right = spelling.parts[0].column;
  const NameWords left(spelling.first);
  if (left.death() || !left.last_contact() || !NameWords(right).death()) return {};
  return Warning("event_or_censoring",
                 {"each death is taken to lie somewhere before {:name}", right}, {},
                 {"if {:name} is its time, write '{}:or-after={}'", right, right, spelling.first});
}

std::optional<Warning> non_detect_warning(const TimeSource& source, const Ends& ends) {
  if (!source.spelling.parts[0].below) return {};
  std::size_t measured_below_limit = 0;
  std::size_t empty_cells = 0;
  std::size_t marked_non_detects = 0;
  source.rows.for_each([&](std::size_t row) {
    if (ends.is_exact(row)) {
      const std::optional<Span> limit = source.clock.time(*source.parts[0], row);
      measured_below_limit += limit && ends.left[row] < limit->first ? 1 : 0;
    } else if (says_below_limit(source.first->text(row).value_or(""))) {
      ++marked_non_detects;
    } else {
      empty_cells += source.first->is_missing(row) && ends.right[row] < kInfinity ? 1 : 0;
    }
  });
  if (marked_non_detects > 0 && empty_cells > 0) {
    return Warning(
        "event_or_censoring",
        {"{:name} marks its non-detects, and its {} empty cells are taken as non-detects too",
         source.spelling.first, empty_cells},
        {}, "if they were not measured, leave those rows out");
  }
  if (measured_below_limit == 0) return {};
  return Warning(
      "event_or_censoring",
      {"{} values of {:name} are below their limit, and are taken as measured",
       measured_below_limit, source.spelling.first},
      {},
      "if they are substitutes for non-detects, such as half the limit, leave those cells empty");
}

std::optional<Warning> negative_time_warning(const TimeSource& source, const Ends& ends) {
  const TimeSpelling& spelling = source.spelling;
  const bool has_origin = source.clock.origin() != nullptr;
  if (!has_origin && spelling.form != TimeSpelling::kEvent &&
      (spelling.form != TimeSpelling::kOtherwise || spelling.parts[0].below))
    return {};
  std::size_t finite_times = 0;
  const RowList negative = rows_where(ends.left.size(), [&](std::size_t row) {
    const double last = ends.right[row] < kInfinity ? ends.right[row] : ends.left[row];
    finite_times += std::isfinite(last) ? 1 : 0;
    return last < 0 && last > -kInfinity;
  });
  // If most times are negative, they are taken to be on another scale, such as a logarithm.
  if (negative.empty() || (!has_origin && 2 * negative.size() > finite_times)) return {};
  return Warning("negative_follow_up",
                 {"the follow-up in {:name} is negative in {}, and is taken as it stands",
                  source.name, list_rows(negative)});
}

}  // namespace

std::optional<Warning> censoring_name_warning(const TimeSpelling& spelling) {
  if (spelling.form != TimeSpelling::kEvent || spelling.parts[0].value) return {};
  const std::string& name = spelling.parts[0].column;
  const std::string loose = words::loose_name(name);
  if (loose.find("cnsr") == std::string::npos && !loose.starts_with("cens") &&
      loose.find("censor") == std::string::npos && !loose.ends_with("_cens"))
    return {};
  return Warning("event_or_censoring",
                 {"by its name, {:name} may mark censoring and not events", name}, {},
                 {"state the value that marks an event, as in TIME:{}=0 (CDISC's CNSR) or "
                  "TIME:{}=1, or for values below a limit write TIME:{}:below",
                  name, name, name});
}

void warn_of_misread_time(const TimeSource& source, const Ends& ends,
                          const std::vector<std::string>& header, RowExclusions& exclusions) {
  const auto warn = [&](const std::optional<Warning>& warning) {
    if (warning) exclusions.data_warnings.push_back({*warning, source.name});
  };
  switch (source.spelling.form) {
    case TimeSpelling::kEvent: {
      const std::optional<Warning> named = censoring_name_warning(source.spelling);
      warn(named ? named : event_coding_warning(source, ends));
      [[fallthrough]];
    }
    case TimeSpelling::kColumn:
      warn(dropped_survivors_warning(source, header));
      break;
    case TimeSpelling::kInterval:
      warn(death_interval_warning(source.spelling));
      break;
    case TimeSpelling::kFlagged:
      warn(flag_name_warning(source.spelling));
      break;
    case TimeSpelling::kOtherwise:
      warn(non_detect_warning(source, ends));
  }
  warn(negative_time_warning(source, ends));
}

}  // namespace censtau::core
