#include "cli/input/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <unordered_map>

#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

std::vector<std::size_t> joined(std::vector<std::size_t> a, const std::vector<std::size_t>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

/// A column, as the library reads it.
class ColumnCells {
 public:
  /// With the cells' text, unless there are `numbers`.
  ColumnCells(const Table& table, std::size_t column, const NumberFormat& format,
              std::optional<std::vector<double>> numbers)
      : table_(table),
        name_(table.header()[column]),
        format_(format),
        numbers_(std::move(numbers)) {
    if (numbers_) return;
    table.for_each_cell(column, [&](std::size_t, std::string_view text) {
      if (std::ranges::any_of(text, [](unsigned char c) { return c >= 0x80; }))
        text = decoded_.emplace_back(table.decode(text));
      texts_.push_back(text.data());
      lengths_.push_back(text.size());
    });
  }

  /// Hands them to `call`, and gives an error its place in the file.
  template <class Call>
  void read(Call call, const char* advice = "") {
    const auto read_number = [](const char* begin, std::size_t length, double* number, void* self) {
      const NumberFormat& format = static_cast<const ColumnCells*>(self)->format_;
      const std::string_view text(begin, length);
      const std::optional<double> found = format.missing(text) ? kMissing : format.parse(text);
      *number = found.value_or(0);
      return found ? 1 : 0;
    };
    const censtau_cells cells{sizeof cells,    name_.c_str(),
                              table_.rows(),   numbers_ ? nullptr : texts_.data(),
                              lengths_.data(), numbers_ ? numbers_->data() : nullptr,
                              read_number,     this};
    const censtau_status status = call(&cells);
    const std::int64_t row = censtau_error_row();
    if (status == CENSTAU_OK || row < 0) return detail::check(status);
    throw UsageError(fmt::format("{}: {}{}", table_.locate(static_cast<std::size_t>(row)),
                                 censtau_error_message(), advice));
  }

 private:
  const Table& table_;
  const std::string& name_;
  const NumberFormat& format_;
  std::optional<std::vector<double>> numbers_;
  std::deque<std::string> decoded_;
  std::vector<const char*> texts_;
  std::vector<std::size_t> lengths_;
};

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

Ends ColumnReader::censored_times(std::size_t column) const {
  if (dates_) return {times(column), {}, false};
  Ends ends;
  if (std::optional<std::vector<double>> plain = numbers_.read_plain(column)) {
    ends.left = std::move(*plain);
  } else {
    ends = {std::vector(table_.rows(), kMissing), std::vector(table_.rows(), kMissing), false};
    ends.kinds.resize(table_.rows());
    std::int32_t discrete = 0;
    ColumnCells(table_, column, numbers_, std::nullopt)
        .read(
            [&](const censtau_cells* cells) {
              return censtau_read_times(cells, ends.left.data(), ends.right.data(),
                                        ends.kinds.data(), &discrete);
            },
            "; if it stands for no value, name it with --missing");
    ends.closed = discrete != 0;
  }
  subtract_origin(ends.left);
  subtract_origin(ends.right);
  return ends;
}

Ends ColumnReader::right_censored(std::size_t time, std::size_t event,
                                  const std::optional<std::string>& value) const {
  Ends ends{times(time), std::vector<double>(table_.rows()), false};
  ColumnCells(table_, event, numbers_, numbers_.read_plain(event))
      .read([&](const censtau_cells* codes) {
        return censtau_read_events(table_.header()[time].c_str(), ends.left.data(), codes,
                                   value ? value->c_str() : nullptr, ends.right.data());
      });
  return ends;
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
