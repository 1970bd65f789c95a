#include "cli/input/dialect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "cli/input/records.hpp"
#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

using IsName = std::function<bool(const std::string&)>;

struct Line {
  std::vector<std::string> fields;
  std::size_t number;
  std::size_t next_number;
  std::size_t next_offset;
  const char* fault;
};

std::vector<Line> first_lines(std::string_view text, char delimiter) {
  constexpr std::size_t kLinesSampled = 200;
  std::vector<Line> lines;
  for (RecordScanner scanner(text, delimiter); lines.size() < kLinesSampled && scanner.next();) {
    if (scanner.blank() && scanner.fault() == nullptr) continue;
    lines.push_back({{scanner.fields().begin(), scanner.fields().end()},
                     scanner.line(),
                     scanner.next_line(),
                     scanner.offset(),
                     scanner.fault()});
  }
  return lines;
}

/// How many lines have the commonest number of fields above 1, and that number.
std::pair<std::size_t, std::size_t> usual_width(const std::vector<Line>& lines) {
  std::map<std::size_t, std::size_t> counts;
  std::pair<std::size_t, std::size_t> usual{0, 1};
  for (const Line& line : lines) {
    if (line.fields.size() > 1)
      usual = std::max(usual, {++counts[line.fields.size()], line.fields.size()});
  }
  return usual;
}

/// The index of the first line that has the most of the expected column names, and how many it has.
std::pair<std::size_t, std::size_t> best_header(const std::vector<Line>& lines,
                                                const IsName& is_name) {
  std::pair<std::size_t, std::size_t> best{0, 0};
  for (std::size_t l = 0; l < lines.size(); ++l) {
    std::set<std::string> names;
    for (const std::string& field : lines[l].fields) {
      if (is_name(field)) names.insert(field);
    }
    if (names.size() > best.second) best = {l, names.size()};
  }
  return best;
}

char find_delimiter(std::string_view start, const IsName& is_name) {
  const std::string_view declared = start.substr(start.starts_with('"') ? 1 : 0);
  if (declared.starts_with("sep=") && declared.size() > 4 &&
      std::string_view(",;\t|").find(declared[4]) != std::string_view::npos) {
    return declared[4];
  }
  char best = ',';
  std::pair<std::size_t, std::size_t> best_score{0, 0};
  // Decimal commas can look like delimiters, so the comma comes after the others and loses a tie.
  for (const char candidate : {'\t', ';', '|', ',', ' '}) {
    const std::vector<Line> lines = first_lines(start, candidate);
    const auto [header, names_found] = best_header(lines, is_name);
    const bool lone_column = names_found > 0 && lines[header].fields.size() == 1;
    // Spaces are everywhere, so they count only if they reveal more of the names.
    const std::pair score(names_found, candidate == ' ' ? 0
                                       : lone_column    ? lines.size() - usual_width(lines).first
                                                        : usual_width(lines).first);
    if (score > best_score) std::tie(best, best_score) = std::pair(candidate, score);
  }
  const bool spaced = best_score == std::pair<std::size_t, std::size_t>(0, 0) &&
                      usual_width(first_lines(start, ' ')).first > 0;
  return spaced ? ' ' : best;
}

/// Whether rows are as wide as their header only if single spaces are taken to be inside values.
bool is_aligned(std::string_view start, const IsName& is_name) {
  const auto is_even = [&](char delimiter) {
    const std::vector<Line> lines = first_lines(start, delimiter);
    const auto [header, names_found] = best_header(lines, is_name);
    // The last line may be cut short.
    return names_found > 0 && header + 2 < lines.size() && lines[header].fields.size() > 1 &&
           std::all_of(&lines[header], &lines.back(),
                       [&, width = lines[header].fields.size()](const Line& line) {
                         return line.fields.size() == width;
                       });
  };
  return !is_even(' ') && is_even(kWideSpace);
}

}  // namespace

Dialect::Dialect(std::string_view start, const std::string& file, char given_delimiter,
                 bool has_header, const std::vector<std::string>& given_names,
                 const CodePage& code_page) {
  std::set<std::string> names;
  for (const std::string& name : given_names)
    names.insert({loose_name(name), loose_name(name.substr(0, name.rfind('#')))});
  names.erase("");
  // A star alone says nothing about which line is the header.
  std::vector<std::string> patterns;
  std::ranges::copy_if(names, std::back_inserter(patterns), [](const std::string& name) {
    return name != "*" && name.find('*') != std::string::npos;
  });
  const IsName is_name = [&](const std::string& field) {
    if (!has_header || field.size() >= 1000) return false;
    const std::string name = loose_name(code_page.decode(field));
    return names.contains(name) || std::ranges::any_of(patterns, [&](const std::string& pattern) {
             return words::match_pattern(pattern, name).has_value();
           });
  };
  delimiter = given_delimiter != 0 ? given_delimiter : find_delimiter(start, is_name);
  if (delimiter == ' ' && has_header && is_aligned(start, is_name)) delimiter = kWideSpace;
  const std::vector<Line> lines = first_lines(start, delimiter);
  if (lines.empty()) throw UsageError(file + " is empty");

  auto [header_index, names_found] = best_header(lines, is_name);
  const std::size_t width = usual_width(lines).second;
  if (!has_header) {
    // Only comments may come before the rows.
    while (header_index + 1 < lines.size() && lines[header_index].fields[0].starts_with('#') &&
           !is_missing(lines[header_index].fields[0]))
      ++header_index;
    for (std::size_t column = 1;
         column <=
         usual_width({lines.begin() + static_cast<std::ptrdiff_t>(header_index), lines.end()})
             .second;
         ++column)
      header.push_back(std::to_string(column));
    if (header_index > 0)
      std::tie(body_line, body_offset) =
          std::pair(lines[header_index - 1].next_number, lines[header_index - 1].next_offset);
    return;
  }
  const auto filled = [&](const Line& line) {
    return line.fields.size() -
           static_cast<std::size_t>(std::count(line.fields.begin(), line.fields.end(), ""));
  };
  while (names_found == 0 && header_index + 1 < lines.size() &&
         2 * filled(lines[header_index]) <= width && lines[header_index].fault == nullptr)
    ++header_index;
  const Line& line = lines[header_index];
  if (line.fault != nullptr)
    throw UsageError(fmt::format("{}, line {}: {}", file, line.number + 1, line.fault));
  header = line.fields;
  while (header.size() > 1 && header.back().empty()) header.pop_back();
  header_line = line.number;
  body_line = line.next_number;
  body_offset = line.next_offset;

  // R writes row names without a name in the header. They are recognised by every row having one
  // field too many and a different first field. A delimiter at the end of each line adds only an
  // empty field.
  std::set<std::string> first_fields;
  bool last_filled = false;
  const auto one_wider = [&](const Line& row) {
    last_filled = last_filled || !row.fields.back().empty();
    return row.fields.size() == line.fields.size() + 1 && first_fields.insert(row.fields[0]).second;
  };
  const auto body_end =
      lines.end() -
      (lines.size() > header_index + 2 && lines.back().next_offset == start.size() ? 1 : 0);
  row_names = std::all_of(lines.begin() + static_cast<std::ptrdiff_t>(header_index) + 1, body_end,
                          one_wider) &&
              last_filled;
  // Between spaces, an unquoted label of two words gives a row one more field too.
  if (row_names && delimiter == ' ' && header_index + 1 < lines.size() &&
      start[start.find_first_not_of(" \r\n", body_offset)] != '"') {
    const auto has_word = [](const Line& row) {
      return std::any_of(row.fields.begin() + 1, row.fields.end(), [](const std::string& field) {
        return !is_missing(field) && field.find_first_of("0123456789") == std::string::npos &&
               field != "TRUE" && field != "FALSE";
      });
    };
    if (lines[header_index + 1].fields[0] != "1" &&
        std::all_of(lines.begin() + static_cast<std::ptrdiff_t>(header_index) + 1, body_end,
                    has_word)) {
      throw UsageError(
          fmt::format("{}, line {}: each row has one more field than the header, which may be its "
                      "name or part of a label "
                      "with a space; name that field in the header, or put the labels in quotes",
                      file, lines[header_index + 1].number + 1));
    }
  }
  if (row_names) header.insert(header.begin(), "");
}

}  // namespace censtau::cli
