#include "cli/input/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>
#include <future>
#include <thread>

#include "cli/input/records.hpp"
#include "cli/input/text.hpp"
#include "cli/output/layout.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

std::string_view require_text(std::string_view text, const std::string& name) {
  if (text.find('\0') == std::string_view::npos) return text;
  throw UsageError(name + " holds binary data, not text; export the table as CSV");
}

}  // namespace

Table::Table(const InputArguments& input, const std::vector<std::string>& names)
    : source_(input.file, input.encoding),
      more_(source_.read(text_)),
      dialect_(require_text(text_, source_.name()), source_.name(), input.delimiter, names),
      threads_(input.threads > 0 ? input.threads
                                 : std::max(1U, std::thread::hardware_concurrency())),
      slots_(dialect_.header.size()) {
  for (const std::string& name : dialect_.header) header_.push_back(decode(name));
  text_.erase(0, dialect_.body_offset);
}

std::string Table::decode(std::string_view text) const {
  legacy_encoding_ = legacy_encoding_ || !is_utf8(text);
  return as_utf8(text);
}

std::optional<std::size_t> Table::find(std::string_view name) const {
  for (const bool loosely : {false, true}) {
    const std::string wanted = loosely ? loose_name(name) : std::string(name);
    const auto matches = [&](const std::string& own) {
      return (loosely ? loose_name(own) : own) == wanted;
    };
    const auto found = std::find_if(header_.begin(), header_.end(), matches);
    if (found == header_.end() || name.empty()) continue;
    if (std::any_of(found + 1, header_.end(), matches)) {
      throw UsageError(fmt::format("{} has two columns named {}", source_.name(), quote(name)));
    }
    return found - header_.begin();
  }
  return std::nullopt;
}

void Table::reject_name(std::string_view name, std::vector<std::string> also_known) const {
  also_known.insert(also_known.end(), header_.begin(), header_.end());
  constexpr std::size_t kShown = 8;
  std::string listed;
  for (std::size_t c = 0; c < std::min(kShown, header_.size()); ++c)
    listed += (c > 0 ? ", " : "") + quote(header_[c]);
  throw UsageError(fmt::format("{} has no column {}{}; its columns are {}{}", source_.name(),
                               quote(name), suggestion(name, also_known), listed,
                               header_.size() > kShown ? ", ..." : ""));
}

std::size_t Table::want(std::string_view name) {
  const std::optional<std::size_t> column = find(name);
  if (!column) reject_name(name, {});
  if (std::find(wanted_.begin(), wanted_.end(), *column) == wanted_.end()) {
    slots_[*column] = wanted_.size();
    wanted_.push_back(*column);
  }
  return *column;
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
    std::size_t width = fields.size();
    while (width > header_.size() && fields[width - 1].empty()) --width;
    if (scanner.fault() != nullptr || width != header_.size()) {
      block.fault =
          scanner.fault() != nullptr
              ? scanner.fault()
              : fmt::format("there {} {} field{}, and the header has {}", width == 1 ? "is" : "are",
                            width, width == 1 ? "" : "s", header_.size());
      break;
    }
    for (std::size_t slot = 0; slot < wanted_.size(); ++slot) {
      Cells& cells = block.kept[slot];
      cells.text += fields[wanted_[slot]];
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
  const std::string& fault = blocks_.emplace_back(std::move(block)).fault;
  if (!fault.empty())
    throw UsageError(fmt::format("{}: row {}: {}", locate(rows_ - 1), rows_, fault));
}

void Table::read() {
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
  if (rows_ == 0) throw UsageError(fmt::format("{} has a header but no rows", source_.name()));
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
  traits.push_back(fmt::format("{}-separated", d == ','    ? "comma"
                                               : d == ';'  ? "semicolon"
                                               : d == '\t' ? "tab"
                                               : d == ' '  ? "space"
                                                           : std::string(1, d)));
  if (legacy_encoding_) traits.emplace_back("not UTF-8, so taken as Windows-1252 (see --encoding)");
  if (dialect_.header_line > 0)
    traits.push_back(fmt::format("header on line {}", dialect_.header_line + 1));
  if (dialect_.row_names) traits.emplace_back("first column taken as row names");
  if (blank_rows_ > 0)
    traits.push_back(fmt::format("{} blank rows passed over", with_commas(blank_rows_)));
  return fmt::format("{}: {} rows; {}", source_.name(), with_commas(rows_),
                     fmt::join(traits, ", "));
}

std::string Table::locate(std::size_t row) const {
  const Block& block = block_of(row);
  return fmt::format("{}, line {}", source_.name(),
                     block.first_line + block.lines[row - block.first_row] + 1);
}

void Table::reject(std::size_t row, std::size_t column, std::string_view cause) const {
  throw UsageError(fmt::format("{}: row {}, column {}: {}", locate(row), row + 1,
                               quote(header_[column]), cause));
}

}  // namespace censtau::cli
