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
    const auto small = [](char c) { return c >= 'a' && c <= 'z'; };
    const auto capital = [](char c) { return c >= 'A' && c <= 'Z'; };
    std::string spaced;
    for (std::size_t at = 0; at < name.size(); ++at) {
      const bool begins = at > 0 && capital(name[at]) &&
                          (small(name[at - 1]) || (at + 1 < name.size() && small(name[at + 1])));
      if (begins) spaced += ' ';
      spaced += small(name[at]) || capital(name[at]) ? name[at] : ' ';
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

/// Detection limits are a few values, shared by many rows, that lie low among varied ones. Gives
/// the share of the others that such a heap is at or below; 0 if it is no heap.
double heap_below(const TimeSource& source, const Ends& ends, bool of_events) {
  constexpr std::size_t kEnough = 2000;
  std::map<double, double> heap;
  std::vector<double> others;
  double heaped = 0;
  const std::size_t step = 1 + source.rows.rows() / kEnough;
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
  if (heap.empty() || heap.size() > thresholds::kMostDetectionLimits ||
      heaped < 2.5 * static_cast<double>(heap.size()) + 2 || distinct < 2 * heap.size() + 2)
    return 0;
  double below = 0;
  for (const auto& [value, count] : heap)
    below += count * static_cast<double>(others.end() - std::ranges::lower_bound(others, value));
  return below / heaped / static_cast<double>(others.size());
}

/// What the rows that are taken as events say of themselves, if that is more than a number.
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

std::optional<Warning> doubt_of_events(const TimeSource& source, const Ends& ends) {
  const TimeSpelling::Part& flag = source.spelling.parts[0];
  const NameWords name(flag.column);
  const std::string both = source.spelling.first + ":" + flag.column;
  const std::string word = event_word(source, ends);
  if (says_below_limit(word)) {
    return Warning("event_or_censoring",
                   {"the rows where {:name} is {:name} are taken as events", flag.column, word}, {},
                   {"for values below a limit, write '{}={}:below'", both, word});
  }
  if (says_beyond(word) || NameWords(word).survival()) {
    return Warning(
        "event_or_censoring",
        {"the rows where {:name} is {:name} are taken as events", flag.column, word}, {},
        {"if they are the censored ones, state the value that marks an event, as in '{}=VALUE'",
         both});
  }
  const double censored_low = heap_below(source, ends, false);
  if (name.below_limit() || (name.censoring() && censored_low > 0.5)) {
    return Warning("event_or_censoring",
                   {"by its name, {:name} may mark values below a limit, and is read as marking "
                    "events among right-censored times",
                    flag.column},
                   {}, {"for values below a limit, write '{}:below'", both});
  }
  if (!flag.value && name.censoring()) {
    return Warning("event_or_censoring",
                   {"by its name, {:name} may mark censoring and not events", flag.column}, {},
                   {"write '{}:below' if it marks values below a limit, '{}=0' if it marks "
                    "right-censored times, or '{}=1' if events",
                    both, both, both});
  }
  if (!flag.value && name.survival()) {
    return Warning("event_or_censoring",
                   {"by its name, {:name} may mark those without an event", flag.column}, {},
                   {"if so write '{}=0', and otherwise '{}=1'", both, both});
  }
  if ((!flag.value && name.detection()) || censored_low > thresholds::kLimitsLieLow) {
    return Warning(
        "event_or_censoring",
        {"the censored values of {:name} may be detection limits, and are read as lower bounds",
         source.spelling.first},
        {},
        {"for values below them, write '{}={}:below'", both,
         Sought(flag.value.value_or("1")).code == 1 ? "0" : "VALUE"});
  }
  if (!flag.value && heap_below(source, ends, true) > thresholds::kLimitsLieLow) {
    return Warning("event_or_censoring",
                   {"the rows where {:name} is set share a few low values, as detection limits do",
                    flag.column},
                   {},
                   {"if they are, write '{}:below', and if they are events '{}=1'", both, both});
  }
  return {};
}

std::optional<Warning> doubt_of_flags(const TimeSpelling& spelling) {
  for (const TimeSpelling::Part& flag : spelling.parts) {
    const NameWords name(flag.column);
    const std::string both = spelling.first + ":" + flag.column;
    if (!flag.value && !name.censoring() && !name.below_limit() &&
        (name.detection() || name.has({"event", "observed", "seen", "measured"}) || name.death())) {
      return Warning("event_or_censoring",
                     {"by its name, {:name} may mark the exact values", flag.column}, {},
                     {"if so write '{}=0:{}', and otherwise '{}=1:{}'", both,
                      flag.below ? "below" : "above", both, flag.below ? "below" : "above"});
    }
    if (!flag.value && !flag.below &&
        name.has({"nd", "bdl", "bql", "blq", "lod", "lloq", "ulim", "below"})) {
      return Warning("event_or_censoring",
                     {"by its name, {:name} marks values below their limit", flag.column}, {},
                     {"if so write '{}:below', and otherwise '{}=1:above'", both, both});
    }
  }
  return {};
}

/// Empty unless the rows without an event are those that lack a time.
std::optional<Warning> doubt_of_survivors(const TimeSource& source,
                                          const std::vector<std::string>& header) {
  const TimeSpelling& spelling = source.spelling;
  const bool coded = spelling.form == TimeSpelling::kEvent;
  if (!coded && !NameWords(spelling.first).death()) return {};
  const Sought event(coded ? spelling.parts[0].value.value_or("1") : "");
  std::array<std::size_t, 2> rows{};  // Without a time, and with one.
  std::size_t timeless_events = 0;
  source.rows.for_each([&](std::size_t row) {
    const bool timed = !source.first->is_missing(row);
    if (coded && source.parts[0]->is_missing(row)) return;
    if (coded && source.parts[0]->matches(row, event))
      return void(timeless_events += timed ? 0 : 1);
    ++rows[timed ? 1 : 0];
  });
  if (rows[0] <= timeless_events || (coded ? 1 : 10) * rows[0] < rows[1]) return {};
  const auto contact = std::ranges::find_if(
      header, [](const std::string& name) { return NameWords(name).last_contact(); });
  return Warning("censored_rows_left_out",
                 {"{} rows have no {:name}, and are left out", rows[0], spelling.first}, {},
                 {"if they are those who were last seen without the event, that biases the result: "
                  "write '{}:or-after={}'",
                  spelling.first, contact != header.end() ? *contact : "LAST_CONTACT"});
}

std::optional<Warning> doubt_of_interval(const TimeSpelling& spelling) {
  const std::string& right = spelling.parts[0].column;
  const NameWords left(spelling.first);
  if (left.death() || !left.last_contact() || !NameWords(right).death()) return {};
  return Warning("event_or_censoring",
                 {"each death is taken to lie somewhere before {:name}", right}, {},
                 {"if {:name} is its time, write '{}:or-after={}'", right, right, spelling.first});
}

std::optional<Warning> doubt_of_limits(const TimeSource& source, const Ends& ends) {
  if (!source.spelling.parts[0].below) return {};
  std::size_t lower = 0;
  std::size_t empty = 0;
  std::size_t marked = 0;
  source.rows.for_each([&](std::size_t row) {
    if (ends.is_exact(row)) {
      const std::optional<Span> limit = source.clock.time(*source.parts[0], row);
      lower += limit && ends.left[row] < limit->first ? 1 : 0;
    } else if (says_below_limit(source.first->text(row).value_or(""))) {
      ++marked;
    } else {
      empty += source.first->is_missing(row) && ends.right[row] < kInfinity ? 1 : 0;
    }
  });
  if (marked > 0 && empty > 0) {
    return Warning(
        "event_or_censoring",
        {"{:name} marks its non-detects, and its {} empty cells are taken as non-detects too",
         source.spelling.first, empty},
        {}, "if they were not measured, leave those rows out");
  }
  if (lower == 0) return {};
  return Warning("event_or_censoring",
                 {"{} values of {:name} are below their limit, and are taken as measured", lower,
                  source.spelling.first},
                 {}, "if they stand in for non-detects, empty them");
}

std::optional<Warning> doubt_of_signs(const TimeSource& source, const Ends& ends) {
  const TimeSpelling& spelling = source.spelling;
  const bool counted = source.clock.origin() != nullptr;
  if (!counted && spelling.form != TimeSpelling::kEvent &&
      (spelling.form != TimeSpelling::kOtherwise || spelling.parts[0].below))
    return {};
  std::size_t known = 0;
  const RowList negative = rows_where(ends.left.size(), [&](std::size_t row) {
    const double last = ends.right[row] < kInfinity ? ends.right[row] : ends.left[row];
    known += std::isfinite(last) ? 1 : 0;
    return last < 0 && last > -kInfinity;
  });
  // Where most are negative, the times are on another scale.
  if (negative.empty() || (!counted && 2 * negative.size() > known)) return {};
  return Warning("negative_follow_up",
                 {"the follow-up in {:name} is negative in {}, and is taken as it stands",
                  source.name, list_rows(negative)});
}

}  // namespace

std::optional<Warning> doubt_of_censoring_name(const TimeSpelling& spelling) {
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

void doubt_time(const TimeSource& source, const Ends& ends, const std::vector<std::string>& header,
                RowExclusions& exclusions) {
  const auto doubt = [&](const std::optional<Warning>& warning) {
    if (warning) exclusions.data_warnings.push_back({*warning, source.name});
  };
  switch (source.spelling.form) {
    case TimeSpelling::kEvent: {
      const std::optional<Warning> named = doubt_of_censoring_name(source.spelling);
      doubt(named ? named : doubt_of_events(source, ends));
      [[fallthrough]];
    }
    case TimeSpelling::kColumn:
      doubt(doubt_of_survivors(source, header));
      break;
    case TimeSpelling::kInterval:
      doubt(doubt_of_interval(source.spelling));
      break;
    case TimeSpelling::kFlagged:
      doubt(doubt_of_flags(source.spelling));
      break;
    case TimeSpelling::kOtherwise:
      doubt(doubt_of_limits(source, ends));
  }
  doubt(doubt_of_signs(source, ends));
}

}  // namespace censtau::core
