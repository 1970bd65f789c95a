#include "cli/output/frames.hpp"

#include <fmt/core.h>

#include "cli/output/results.hpp"
#include "cli/output/streams.hpp"

namespace censtau::cli {

List to_records(const Frame& frame) {
  List records;
  for (std::size_t row = 0; row < frame.rows; ++row) {
    Record record;
    for (const std::string& name : frame.names) {
      record.emplace_back(name, frame.texts.contains(name)
                                    ? Value(frame.texts.at(name)[row])
                                    : Value(detail::defined(frame.numbers.at(name)[row])));
    }
    records.emplace_back(std::move(record));
  }
  return records;
}

Blocks frame_table(const Frame& frame, const std::vector<std::string>& names, int digits) {
  std::vector<TextRow> rows(frame.rows + 1);
  std::string alignment;
  for (const std::string& name : names.empty() ? frame.names : names) {
    const bool is_text = frame.texts.contains(name);
    if (!is_text && !frame.numbers.contains(name)) continue;
    alignment += is_text ? 'l' : 'r';
    rows[0].push_back(name);
    for (std::size_t row = 0; row < frame.rows; ++row) {
      const double value = is_text ? 0 : frame.numbers.at(name)[row];
      rows[row + 1].push_back(is_text                      ? frame.texts.at(name)[row]
                              : name.starts_with("p_")     ? p_value_text(detail::defined(value))
                              : std::isnan(value)          ? "NA"
                              : value == std::floor(value) ? fmt::format("{}", value)
                                                           : fmt::format("{:.{}g}", value, digits));
    }
  }
  return alignment.empty() ? "" : Blocks::table(rows, alignment);
}

void report_warnings(const Frame& frame) {
  for (const Warning& warning : frame.warnings) {
    write_message("warning", fmt::format(": {} [{}]", warning.message, warning.code));
  }
}

double number_of(const Details& details, const std::string& name) {
  const auto found = details.find(name);
  return found != details.end() ? std::get<double>(found->second) : std::nan("");
}

void write_frame(const Frame& frame, const Arguments& arguments, const std::string& table) {
  if (arguments.format == Format::kTable) {
    write_output(table);
  } else if (arguments.format == Format::kCsv) {
    write_output(to_csv(to_records(frame)));
  } else {
    const auto backend = frame.details.find("backend");
    write_output(
        to_json({{"backend",
                  backend != frame.details.end() ? std::get<std::string>(backend->second) : "cpu"},
                 {"seed", arguments.seed()},
                 {"results", to_records(frame)},
                 {"details", to_record(frame.details)},
                 {"warnings", to_list(frame.warnings)}}));
  }
  report_warnings(frame);
}

}  // namespace censtau::cli
