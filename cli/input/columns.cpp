#include "cli/input/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>

#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
constexpr double kEndless = std::numeric_limits<double>::infinity();

std::vector<std::size_t> joined(std::vector<std::size_t> a, const std::vector<std::size_t>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

/// 1 or 0 for the usual words, and for codes with a label such as 1:DECEASED.
std::optional<double> event_word(std::string_view text) {
  const std::string word = lower(text);
  for (const std::string_view yes : {"true", "t", "yes", "y"}) {
    if (word == yes) return 1;
  }
  for (const std::string_view no : {"false", "f", "no", "n"}) {
    if (word == no) return 0;
  }
  return parse_number(trim(text.substr(0, text.find(':'))));
}

}  // namespace

ColumnReader::ColumnReader(const Table& table, const InputArguments& input,
                           std::vector<std::size_t> times, const std::vector<std::size_t>& others)
    : table_(table),
      input_(input),
      numbers_(table, input, joined(times, others)),
      origin_column_(table.find(input.origin)) {
  if (origin_column_) times.push_back(*origin_column_);
  std::erase_if(times, [&](std::size_t column) { return !holds_dates(column); });
  if (!times.empty()) {
    if (!origin_column_ || !holds_dates(*origin_column_)) {
      throw UsageError(fmt::format(
          "the column {} holds dates; name the column of dates that time counts from, such "
          "as birth or randomisation, with --origin",
          quote(table.header()[times[0]])));
    }
    dates_.emplace(table, times, input.date_order);
  }
  if (origin_column_) origins_ = values(*origin_column_);
}

bool ColumnReader::holds_dates(std::size_t column) const {
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    const std::string_view text = table_.cell(row, column);
    if (!numbers_.missing(text) && !std::isinf(parse_number(text).value_or(0)))
      return looks_like_date(text) && !numbers_.parse(text);
  }
  return false;
}

std::vector<double> ColumnReader::values(std::size_t column) const {
  if (!dates_) return numbers_.read(column);
  std::vector<double> days(table_.rows(), kMissing);
  table_.for_each_cell(column, [&](std::size_t row, std::string_view text) {
    const double number = parse_number(text).value_or(0);
    if (!numbers_.missing(text))
      days[row] = std::isinf(number) ? number : dates_->days(row, column);
  });
  return days;
}

void ColumnReader::subtract_origin(std::vector<double>& times) const {
  for (std::size_t row = 0; row < times.size() && origin_column_; ++row) {
    if (!std::isfinite(times[row])) continue;
    if (!std::isfinite(origins_[row])) table_.reject(row, *origin_column_, "the origin is missing");
    // Equal waits must not be told apart by the rounding of the subtraction.
    const double digits =
        13 - std::floor(std::log10(std::abs(times[row]) + std::abs(origins_[row]) + 1e-280));
    const double scale = dates_ ? 86'400 : std::pow(10.0, digits);
    times[row] = std::round((times[row] - origins_[row]) * scale) / scale / input_.days_in_unit;
  }
}

std::vector<double> ColumnReader::times(std::size_t column) const {
  std::vector<double> read = values(column);
  subtract_origin(read);
  return read;
}

std::optional<ColumnReader::Censored> ColumnReader::parse_censored(std::string_view text) const {
  const auto end = [&](std::string_view part, double open) {
    return numbers_.missing(trim(part)) ? open : numbers_.parse(trim(part)).value_or(kMissing);
  };
  const auto after = [&](std::initializer_list<std::string_view> marks) {
    const auto mark =
        std::find_if(marks.begin(), marks.end(), [&](auto m) { return text.starts_with(m); });
    if (mark != marks.end()) text.remove_prefix(mark->size());
    return mark != marks.end();
  };
  Censored time{-kEndless, kEndless};
  if (after({"<=", "\xE2\x89\xA4"})) {
    time.right = end(text, kMissing);
  } else if (after({"<"})) {
    time = {-kEndless, end(text, kMissing), CENSTAU_RIGHT_STRICT};
  } else if (after({">=", "\xE2\x89\xA5"})) {
    time = {end(text, kMissing), kEndless, CENSTAU_LEFT_CLOSED};
  } else if (after({">"}) || text.ends_with('+')) {
    time.left = end(text.substr(0, text.size() - (text.ends_with('+') ? 1 : 0)), kMissing);
  } else if (text.size() > 2 && text.find_first_of("([") == 0 &&
             text.find_last_of(")]") == text.size() - 1) {
    const std::string_view inside = text.substr(1, text.size() - 2);
    const auto parts = split(inside, inside.find(';') != std::string_view::npos ? ';' : ',');
    if (parts.size() != 2) return std::nullopt;
    time = {end(parts[0], -kEndless), end(parts[1], kEndless)};
    if (time.left < time.right && text[0] == '[') time.kind |= CENSTAU_LEFT_CLOSED;
    if (time.left < time.right && text.ends_with(')')) time.kind |= CENSTAU_RIGHT_STRICT;
  } else {
    time.left = time.right = end(text, kMissing);
  }
  return std::isnan(time.left) || std::isnan(time.right) ? std::nullopt : std::optional(time);
}

Ends ColumnReader::censored_times(std::size_t column) const {
  if (dates_) return {times(column), {}, false};
  Ends ends;
  if (std::optional<std::vector<double>> plain = numbers_.read_plain(column)) {
    ends.left = std::move(*plain);
  } else {
    ends = {std::vector(table_.rows(), kMissing), std::vector(table_.rows(), kMissing), false};
    ends.kinds.resize(table_.rows());
    // Time is discrete if most of the intervals are written as closed.
    std::ptrdiff_t closed_lead = 0;
    table_.for_each_cell(column, [&](std::size_t, std::string_view text) {
      closed_lead += text.starts_with('[') && text.ends_with(']') ? 1 : 0;
      closed_lead -=
          text.starts_with('(') && text.size() > 1 && text[1] >= '0' && text[1] <= '9' ? 1 : 0;
    });
    ends.closed = closed_lead > 0;
    table_.for_each_cell(column, [&](std::size_t row, std::string_view text) {
      if (numbers_.missing(text)) return;
      const auto found = parse_censored(text);
      if (!found) {
        table_.reject(row, column,
                      quote(table_.decode(text)) +
                          " is not a number, nor a censored value such as <2, 12+ or "
                          "(6,7]; if it stands for no value, name it with --missing");
      }
      ends.left[row] = found->left;
      ends.right[row] = found->right;
      ends.kinds[row] = found->kind;
    });
  }
  subtract_origin(ends.left);
  subtract_origin(ends.right);
  return ends;
}

std::vector<double> ColumnReader::events(std::size_t column,
                                         const std::optional<std::string>& value) const {
  const std::string& name = table_.header()[column];
  const std::string loose = loose_name(name);
  if (!value && (loose.find("cnsr") != std::string::npos || loose.starts_with("cens") ||
                 loose.find("censor") != std::string::npos || loose.ends_with("_cens"))) {
    throw UsageError(fmt::format(
        "by its name, {} may mark censoring and not events; state the value that marks an event, "
        "as in TIME:{}=0 (CDISC's CNSR) or TIME:{}=1",
        quote(name), name, name));
  }
  std::vector<double> codes;
  if (std::optional<std::vector<double>> plain = numbers_.read_plain(column))
    codes = std::move(*plain);
  const bool plain = !codes.empty();
  codes.resize(table_.rows(), kMissing);
  const std::optional<double> wanted = value ? event_word(*value) : 1;
  std::size_t seen = 0;
  table_.for_each_cell(column, [&](std::size_t row, std::string_view text) {
    if (plain ? std::isnan(codes[row]) : numbers_.missing(text)) return;
    const std::optional<double> code = plain ? codes[row] : event_word(text);
    if (!value && code != 0 && code != 1) {
      table_.reject(
          row, column,
          fmt::format(
              "{} is not 1 (event) or 0 (censored); state the value that marks an event, as in "
              "TIME:{}={}",
              quote(table_.decode(text)), name, code == 2 ? "2" : "VALUE"));
    }
    codes[row] = (wanted ? code == wanted : lower(table_.decode(text)) == lower(*value)) ? 1 : 0;
    seen += codes[row] == 1 ? 1 : 0;
  });
  if (value && seen == 0)
    throw UsageError(
        fmt::format("the column {} never has the event value {}", quote(name), quote(*value)));
  return codes;
}

std::string ColumnReader::describe() const {
  std::string text = numbers_.decimal_comma() ? ", decimal commas" : "";
  if (dates_)
    text += dates_->describe().empty() ? ", dates" : ", dates with the " + dates_->describe();
  if (origin_column_) text += ", times counted from " + quote(table_.header()[*origin_column_]);
  return text;
}

Factor read_factor(const Table& table, std::size_t column, const std::vector<std::size_t>* rows) {
  Factor factor;
  std::unordered_map<std::string_view, std::int32_t> seen;
  const auto take = [&](std::size_t row, std::string_view text) {
    if (text.empty() || text == "NA" || text == ".")
      table.reject(row, column, "the value is missing");
    factor.codes.push_back(
        seen.emplace(text, static_cast<std::int32_t>(seen.size())).first->second);
  };
  if (rows == nullptr) table.for_each_cell(column, take);
  for (std::size_t r = 0; rows != nullptr && r < rows->size(); ++r)
    take((*rows)[r], table.cell((*rows)[r], column));

  const bool numeric = std::all_of(seen.begin(), seen.end(),
                                   [](const auto& entry) { return parse_number(entry.first); });
  std::vector<std::tuple<double, std::string, std::int32_t>> order;
  order.reserve(seen.size());
  for (const auto& [text, code] : seen)
    order.emplace_back(numeric ? parse_number(text).value_or(0) : 0, table.decode(text), code);
  std::sort(order.begin(), order.end());
  std::vector<std::int32_t> places(order.size());
  for (auto& [number, label, code] : order) {
    if (factor.labels.empty() || label != factor.labels.back())
      factor.labels.push_back(std::move(label));
    places[code] = static_cast<std::int32_t>(factor.labels.size() - 1);
  }
  for (std::int32_t& code : factor.codes) code = places[code];
  return factor;
}

}  // namespace censtau::cli
