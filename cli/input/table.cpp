#include "cli/input/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>
#include <future>
#include <unordered_map>

#include "cli/input/records.hpp"
#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

std::string_view require_text(std::string_view text, const std::string& name) {
  if (text.find('\0') == std::string_view::npos) return text;
  throw UsageError(name + " holds binary data, not text; export the table as CSV");
}

}  // namespace

Table::Table(const InputArguments& input, const std::vector<std::string>& names)
    : source_(input, names),
      more_(source_.read(text_)),
      dialect_(find_dialect(input, names)),
      threads_(input.threads),
      has_header_(!input.no_header),
      slots_(dialect_.header.size()) {
  std::vector<std::string> decoded;
  for (const std::string& name : dialect_.header) decoded.push_back(code_page_.decode(name));
  const words::Header as_written(decoded);
  for (std::size_t column = 0; column < decoded.size(); ++column) {
    const std::vector<std::size_t> alike = as_written.find(decoded[column]);
    if (alike.size() > 1)
      decoded[column] +=
          fmt::format("#{}", 1 + (std::ranges::lower_bound(alike, column) - alike.begin()));
  }
  header_ = words::Header(std::move(decoded));
  text_.erase(0, dialect_.body_offset);
}

Dialect Table::find_dialect(const InputArguments& input, const std::vector<std::string>& names) {
  if (source_.data_set() != nullptr) {
    if (input.no_header)
      throw UsageError(source_.name() + " names its columns, so --no-header does not apply");
    return Dialect(source_.data_set()->names());
  }
  // The block may end in the middle of a character, so only its whole lines are used.
  code_page_.learn(
      std::string_view(text_).substr(0, more_ ? text_.find_last_of("\r\n") : text_.size()));
  Dialect dialect(require_text(text_, source_.name()), source_.name(),
                  source_.is_sheet() ? ',' : input.delimiter, !input.no_header, names, code_page_);
  // In a sheet each name is above its column, so a wider row does not imply row names.
  if (source_.is_sheet() && std::exchange(dialect.row_names, false))
    dialect.header.erase(dialect.header.begin());
  return dialect;
}

std::vector<std::string_view> Table::decoded(std::size_t column) {
  std::vector<std::string_view> cells;
  cells.reserve(rows_);
  std::unordered_map<std::string_view, std::string_view> foreign;
  std::string sample;
  for_each_cell(column, [&](std::size_t, std::string_view text) {
    cells.push_back(text);
    if (!is_utf8(text) && foreign.emplace(text, text).second) sample += std::string(text) + "\n";
  });
  if (foreign.empty()) return cells;
  code_page_.learn(sample);
  for (std::string_view& text : cells) {
    const auto entry = foreign.find(text);
    if (entry == foreign.end()) continue;
    if (entry->second == text) entry->second = decoded_.emplace_back(code_page_.decode(text));
    text = entry->second;
  }
  return cells;
}

ValueLabels Table::value_labels(std::size_t column) const {
  ValueLabels labels =
      source_.data_set() != nullptr ? source_.data_set()->labels(column) : ValueLabels();
  for (std::string& label : labels.labels) label = code_page_.decode(label);
  for (std::string& text : labels.texts) text = code_page_.decode(text);
  return labels;
}

bool Table::header_is_numbers() const {
  const auto numbers = std::ranges::count_if(header(), [](const std::string& name) {
    return parse_number(name.substr(0, name.find('#'))).has_value();
  });
  return has_header_ && 2 * numbers > std::ssize(header_);
}

std::vector<Warning> Table::warnings() const {
  std::vector<Warning> all_warnings;
  if (!decoded_.empty()) {
    all_warnings.push_back(
        {"encoding_guessed", fmt::format("the text is {}, which gives {}; if that is garbled, name "
                                         "the encoding with --encoding",
                                         code_page_.describe(), quote(decoded_.front()))});
  }
  if (const auto block = std::ranges::find_if(
          blocks_, [](const Block& candidate) { return candidate.multiline_cell.has_value(); });
      block != blocks_.end()) {
    const auto [line, span] = block->multiline_cell.value_or(std::pair<std::size_t, std::size_t>());
    all_warnings.push_back(
        {"cell_spans_rows", fmt::format("a quoted cell that starts on line {} spans {} lines that "
                                        "look like rows, and they are read as one; "
                                        "if its quote is a stray one, remove it",
                                        block->first_line + line + 1, span)});
  }
  const auto could_be_place = [&](std::size_t column) {
    const double number = parse_number(header_[column]).value_or(0);
    return number >= 1 && number <= static_cast<double>(header_.size());
  };
  if (header_is_numbers() && std::ranges::all_of(wanted_, could_be_place)) {
    all_warnings.push_back(
        {"header_looks_like_data", fmt::format("line {} is taken for the columns' names; if the "
                                               "file has none, say so with --no-header",
                                               dialect_.header_line + 1)});
  }
  return all_warnings;
}

void Table::reject_name(std::string_view name) const {
  std::vector<std::string> known;
  for (const std::string& column_name : header()) {
    if (column_name.ends_with("_left"))
      known.push_back(column_name.substr(0, column_name.rfind('_')));
  }
  known.insert(known.end(), header().begin(), header().end());
  constexpr std::size_t kShown = 8;
  std::string listed;
  for (std::size_t c = 0; c < std::min(kShown, header_.size()); ++c)
    listed += (c > 0 ? ", " : "") + quote(header_[c]);
  const bool unnamed = header_is_numbers() || (has_header_ && parse_number(name));
  throw UsageError(fmt::format(
      "{} has no column {}{}; its columns are {}{}{}", source_.name(), quote(name),
      unnamed ? "" : suggestion(name, known), listed, header_.size() > kShown ? ", ..." : "",
      unnamed ? "; if it has no names, --no-header numbers the columns from 1" : ""));
}

std::size_t Table::want(std::string_view name) {
  const std::vector<std::size_t> matches = header_.find(name);
  if (matches.size() > 1 || (matches.empty() && !header_.find(fmt::format("{}#2", name)).empty())) {
    throw UsageError(fmt::format(
        "{} has two columns named {}; {}", source_.name(), quote(name),
        header_is_numbers() ? "if it has no names, say so with --no-header"
        : matches.empty() ? fmt::format("write {0}#1 for the first, or {0}#2 for the second", name)
                          : "write the one that you mean just as the header does"));
  }
  if (matches.empty()) reject_name(name);
  if (slots_[matches[0]] >= wanted_.size() || wanted_[slots_[matches[0]]] != matches[0]) {
    slots_[matches[0]] = wanted_.size();
    wanted_.push_back(matches[0]);
  }
  return matches[0];
}

bool Table::has_cell_spanning_rows(const RecordScanner& record) const {
  const std::size_t breaks = record.next_line() - record.line() - 1;
  if (breaks == 0 || header_.size() < 2 || dialect_.delimiter == ' ') return false;
  return std::ranges::any_of(record.fields(), [&](std::string_view field) {
    return static_cast<std::size_t>(std::ranges::count(field, dialect_.delimiter)) >=
               breaks * (header_.size() - 1) &&
           field.find_first_of("\r\n") != std::string_view::npos;
  });
}

Table::Block Table::split_block(std::string_view text) const {
  Block block;
  block.kept.resize(wanted_.size());
  for (Cells& cells : block.kept) cells.text.reserve(text.size() / header_.size());
  RecordScanner scanner(require_text(text, source_.name()), dialect_.delimiter);
  while (scanner.next()) {
    const std::vector<std::string_view>& fields = scanner.fields();
    if (scanner.fault() == nullptr && scanner.blank()) {
      ++block.blank_rows;
      continue;
    }
    block.lines.push_back(static_cast<std::uint32_t>(scanner.line()));
    if (!block.multiline_cell && has_cell_spanning_rows(scanner))
      block.multiline_cell = {scanner.line(), scanner.next_line() - scanner.line()};
    std::size_t width = fields.size();
    while (width > header_.size() && fields[width - 1].empty()) --width;
    // A sheet does not store the empty cells at the end of a row.
    if (scanner.fault() != nullptr || (width != header_.size() && !source_.is_sheet())) {
      block.fault =
          scanner.fault() != nullptr
              ? scanner.fault()
              : fmt::format("there {} {} field{}, and the header has {}", width == 1 ? "is" : "are",
                            width, width == 1 ? "" : "s", header_.size());
      break;
    }
    for (std::size_t slot = 0; slot < wanted_.size(); ++slot) {
      Cells& cells = block.kept[slot];
      if (wanted_[slot] < fields.size()) cells.text += fields[wanted_[slot]];
      cells.ends.push_back(static_cast<std::uint32_t>(cells.text.size()));
    }
  }
  block.line_count = scanner.next_line();
  return block;
}

void Table::add_block(Block block) {
  block.first_row = rows_;
  block.first_line =
      blocks_.empty() ? dialect_.body_line : blocks_.back().first_line + blocks_.back().line_count;
  rows_ += block.lines.size();
  blank_rows_ += block.blank_rows;
  // Besides its text, a cell will need an offset, a number and a time's two ends.
  constexpr std::size_t kBytesACell = 4 + 3 * sizeof(double);
  for (const Cells& cells : block.kept)
    bytes_ += cells.text.capacity() + kBytesACell * block.lines.size();
  require_room(bytes_, source_.name());
  const std::string& fault = blocks_.emplace_back(std::move(block)).fault;
  if (!fault.empty())
    throw UsageError(fmt::format("{}: row {}: {}", locate(rows_ - 1), rows_, fault));
}

void Table::read() {
  source_.data_set() != nullptr ? read_data_set() : read_text();
  if (rows_ == 0) throw UsageError(fmt::format("{} has a header but no rows", source_.name()));
}

void Table::read_data_set() {
  Block block;
  std::size_t bytes = 0;
  block.kept.resize(wanted_.size());
  source_.data_set()->read(wanted_, [&](const std::vector<std::string>& row) {
    for (std::size_t slot = 0; slot < row.size(); ++slot) {
      Cells& cells = block.kept[slot];
      cells.text += row[slot];
      cells.ends.push_back(static_cast<std::uint32_t>(cells.text.size()));
      bytes += row[slot].size() + 1;
    }
    block.lines.push_back(0);
    if (bytes < kLongestLine) return;
    add_block(std::exchange(block, {}));
    block.kept.resize(row.size());
    bytes = 0;
  });
  add_block(std::move(block));
}

void Table::read_text() {
  std::deque<std::future<Block>> running;
  for (bool last = false; !last;) {
    std::size_t length = more_ ? whole_records(text_, dialect_.delimiter) : text_.size();
    // A record that is already too long is split as it is, which reports it.
    last = !more_ || text_.size() - length > kLongestLine + 2;
    if (last) length = text_.size();
    std::string records = std::exchange(text_, text_.substr(length));
    records.resize(length);
    running.push_back(std::async(last || threads_ == 1 ? std::launch::deferred : std::launch::async,
                                 [this, text = std::move(records)] { return split_block(text); }));
    while (running.size() > (last ? 0 : threads_)) {
      add_block(running.front().get());
      running.pop_front();
    }
    if (!last) more_ = source_.read(text_);
  }
}

void Table::in_parallel(const std::function<void(const Block&)>& work) const {
  const std::size_t tasks = std::min(threads_, blocks_.size());
  std::vector<std::future<void>> running;
  for (std::size_t task = 0; task < tasks; ++task) {
    running.push_back(std::async(task == 0 ? std::launch::deferred : std::launch::async, [&, task] {
      for (std::size_t b = task * blocks_.size() / tasks; b < (task + 1) * blocks_.size() / tasks;
           ++b)
        work(blocks_[b]);
    }));
  }
  for (std::future<void>& task : running) task.get();
}

const Table::Block& Table::block_of(std::size_t row) const {
  return *(std::partition_point(blocks_.begin(), blocks_.end(),
                                [row](const Block& block) { return block.first_row <= row; }) -
           1);
}

std::string_view Table::cell(std::size_t row, std::size_t column) const {
  const Block& block = block_of(row);
  const Cells& cells = block.kept[slots_[column]];
  const std::uint32_t* ends = &cells.ends[row - block.first_row];
  return {cells.text.data() + ends[0], ends[1] - ends[0]};
}

bool Table::holds(std::size_t column, char character) const {
  return std::any_of(blocks_.begin(), blocks_.end(), [&](const Block& block) {
    return block.kept[slots_[column]].text.find(character) != std::string::npos;
  });
}

std::string Table::describe() const {
  std::vector<std::string> traits = source_.traits();
  const char d = dialect_.delimiter;
  if (source_.data_set() != nullptr) traits.push_back(source_.data_set()->describe());
  if (source_.data_set() == nullptr && !source_.is_sheet())
    traits.push_back(fmt::format("{}-separated", d == ','    ? "comma"
                                                 : d == ';'  ? "semicolon"
                                                 : d == '\t' ? "tab"
                                                 : d == ' ' || d == kWideSpace
                                                     ? "space"
                                                     : std::string(1, d)));
  if (!code_page_.describe().empty()) traits.push_back(code_page_.describe());
  if (dialect_.header_line > 0)
    traits.push_back(fmt::format("header on line {}", dialect_.header_line + 1));
  if (dialect_.row_names) traits.emplace_back("first column taken as row names");
  if (blank_rows_ > 0)
    traits.push_back(fmt::format("{} blank rows passed over", with_commas(blank_rows_)));
  return fmt::format("{}: {} rows; {}", source_.name(), with_commas(rows_),
                     fmt::join(traits, ", "));
}

std::string Table::locate(std::size_t row) const {
  if (source_.data_set() != nullptr) return source_.name();
  const Block& block = block_of(row);
  return fmt::format("{}, {} {}", source_.name(), source_.is_sheet() ? "sheet row" : "line",
                     block.first_line + block.lines[row - block.first_row] + 1);
}

void Table::reject(std::size_t row, std::size_t column, std::string_view cause) const {
  throw UsageError(fmt::format("{}: row {}, column {}: {}", locate(row), row + 1,
                               quote(header_[column]), cause));
}

}  // namespace censtau::cli
