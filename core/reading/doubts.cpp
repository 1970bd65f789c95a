#include "core/reading/doubts.hpp"

#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

#include <algorithm>
#include <set>

#include "core/model/thresholds.hpp"
#include "core/reading/written_values.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

using words::quote;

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

std::string doubt_of_events(const TimeSource& source, const Ends& ends) {
  const TimeSpelling::Part& flag = source.spelling.parts[0];
  const NameWords name(flag.column);
  const std::string both = source.spelling.first + ":" + flag.column;
  const std::string word = event_word(source, ends);
  if (says_below_limit(word)) {
    return fmt::format(
        "the rows where {} is {} are taken as events; for values below a limit, write "
        "'{}={}:below'",
        quote(flag.column), quote(word), both, word);
  }
  if (says_beyond(word) || NameWords(word).survival()) {
    return fmt::format(
        "the rows where {} is {} are taken as events; if they are the censored ones, "
        "state the value that marks an event, as in '{}=VALUE'",
        quote(flag.column), quote(word), both);
  }
  const std::string by_name = "by its name, " + quote(flag.column);
  const double censored_low = heap_below(source, ends, false);
  if (name.below_limit() || (name.censoring() && censored_low > 0.5)) {
    return fmt::format(
        "{} may mark values below a limit, and is read as marking events among "
        "right-censored times; for values below a limit, write '{}:below'",
        by_name, both);
  }
  if (!flag.value && name.censoring()) {
    return fmt::format(
        "{0} may mark censoring and not events; write '{1}:below' if it marks values "
        "below a limit, '{1}=0' if it marks right-censored times, or '{1}=1' if events",
        by_name, both);
  }
  if (!flag.value && name.survival()) {
    return fmt::format(
        "{0} may mark those without an event; if so write '{1}=0', and otherwise '{1}=1'", by_name,
        both);
  }
  if ((!flag.value && name.detection()) || censored_low > thresholds::kLimitsLieLow) {
    return fmt::format(
        "the censored values of {} may be detection limits, and are read as lower bounds; "
        "for values below them, write '{}={}:below'",
        quote(source.spelling.first), both,
        Sought(flag.value.value_or("1")).code == 1 ? "0" : "VALUE");
  }
  if (!flag.value && heap_below(source, ends, true) > thresholds::kLimitsLieLow) {
    return fmt::format(
        "the rows where {0} is set share a few low values, as detection limits do; if "
        "they are, write '{1}:below', and if they are events '{1}=1'",
        quote(flag.column), both);
  }
  return {};
}

std::string doubt_of_flags(const TimeSpelling& spelling) {
  for (const TimeSpelling::Part& flag : spelling.parts) {
    const NameWords name(flag.column);
    const std::string both = spelling.first + ":" + flag.column;
    if (!flag.value && !name.censoring() && !name.below_limit() &&
        (name.detection() || name.has({"event", "observed", "seen", "measured"}) || name.death())) {
      return fmt::format(
          "by its name, {0} may mark the exact values; if so write '{1}=0:{2}', and otherwise "
          "'{1}=1:{2}'",
          quote(flag.column), both, flag.below ? "below" : "above");
    }
    if (!flag.value && !flag.below &&
        name.has({"nd", "bdl", "bql", "blq", "lod", "lloq", "ulim", "below"})) {
      return fmt::format(
          "by its name, {0} marks values below their limit; if so write '{1}:below', and otherwise "
          "'{1}=1:above'",
          quote(flag.column), both);
    }
  }
  return {};
}

/// Empty unless the rows without an event are those that lack a time.
std::string doubt_of_survivors(const TimeSource& source, const std::vector<std::string>& header) {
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
  return fmt::format(
      "{} rows have no {}, and are left out; if they are those who were last seen without the "
      "event, "
      "that biases the result: write '{}:or-after={}'",
      rows[0], quote(spelling.first), spelling.first,
      contact != header.end() ? *contact : "LAST_CONTACT");
}

std::string doubt_of_interval(const TimeSpelling& spelling) {
  const std::string& right = spelling.parts[0].column;
  const NameWords left(spelling.first);
  if (left.death() || !left.last_contact() || !NameWords(right).death()) return {};
  return fmt::format(
      "each death is taken to lie somewhere before {0}; if {0} is its time, write "
      "'{1}:or-after={2}'",
      quote(right), right, spelling.first);
}

std::string doubt_of_limits(const TimeSource& source, const Ends& ends) {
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
  const std::string name = quote(source.spelling.first);
  if (marked > 0 && empty > 0) {
    return fmt::format(
        "{} marks its non-detects, and its {} empty cells are taken as non-detects too; "
        "if they were not measured, leave those rows out",
        name, empty);
  }
  return lower == 0 ? ""
                    : fmt::format(
                          "{} values of {} are below their limit, and are taken as measured; "
                          "if they stand in for non-detects, empty them",
                          lower, name);
}

std::string doubt_of_signs(const TimeSource& source, const Ends& ends) {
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
  return fmt::format("the follow-up in {} is negative in {}, and is taken as it stands",
                     quote(source.name), list_rows(negative));
}

}  // namespace

std::string doubt_of_censoring_name(const TimeSpelling& spelling) {
  if (spelling.form != TimeSpelling::kEvent || spelling.parts[0].value) return {};
  const std::string& name = spelling.parts[0].column;
  const std::string loose = words::loose_name(name);
  if (loose.find("cnsr") == std::string::npos && !loose.starts_with("cens") &&
      loose.find("censor") == std::string::npos && !loose.ends_with("_cens"))
    return {};
  return fmt::format(
      "by its name, {0} may mark censoring and not events; state the value that marks an event, as "
      "in TIME:{1}=0 (CDISC's CNSR) or TIME:{1}=1, or for values below a limit write "
      "TIME:{1}:below",
      quote(name), name);
}

void doubt_time(const TimeSource& source, const Ends& ends, const std::vector<std::string>& header,
                Ledger& ledger) {
  const auto doubt = [&](const char* code, std::string message) {
    if (!message.empty()) ledger.doubts.push_back({code, std::move(message), source.name});
  };
  switch (source.spelling.form) {
    case TimeSpelling::kEvent: {
      const std::string named = doubt_of_censoring_name(source.spelling);
      doubt("event_or_censoring", named.empty() ? doubt_of_events(source, ends) : named);
      [[fallthrough]];
    }
    case TimeSpelling::kColumn:
      doubt("censored_rows_left_out", doubt_of_survivors(source, header));
      break;
    case TimeSpelling::kInterval:
      doubt("event_or_censoring", doubt_of_interval(source.spelling));
      break;
    case TimeSpelling::kFlagged:
      doubt("event_or_censoring", doubt_of_flags(source.spelling));
      break;
    case TimeSpelling::kOtherwise:
      doubt("event_or_censoring", doubt_of_limits(source, ends));
  }
  doubt("negative_follow_up", doubt_of_signs(source, ends));
}

}  // namespace censtau::core
