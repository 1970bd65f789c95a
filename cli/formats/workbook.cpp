// Excel's .xlsx, which is Office Open XML (ECMA-376).
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <set>
#include <utility>

#include "cli/formats/zipped_xml.hpp"
#include "cli/input/records.hpp"
#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

constexpr std::size_t kMostRows = 1 << 20;  // Excel's own limit.

/// Parses an index. Text that is not a whole number gives SIZE_MAX, which is in no list.
std::size_t index_in(std::string_view text) {
  std::size_t index = SIZE_MAX;
  std::from_chars(text.data(), text.data() + text.size(), index);
  return index;
}

/// Whether a number format shows a day or a year, outside its quotes and brackets.
bool shows_date(std::string_view format) {
  for (std::size_t i = 0; i < format.size(); ++i) {
    const char c = format[i];
    if (c == 'd' || c == 'D' || c == 'y' || c == 'Y') return true;
    if (c == '\\' || c == '_' || c == '*') ++i;
    if (c == '"' || c == '[') i = std::min(format.size(), format.find(c == '"' ? '"' : ']', i + 1));
  }
  return false;
}

/// Replaces each _xHHHH_ that stands for an ASCII character by that character (ECMA-376 part 1,
/// 22.9.2.19).
std::string unescaped(std::string text) {
  for (std::size_t i = 0; (i = text.find("_x00", i)) != std::string::npos; ++i) {
    unsigned code = 0;
    if (i + 7 > text.size() || text[i + 6] != '_') continue;
    const char* end = std::from_chars(&text[i + 2], &text[i + 6], code, 16).ptr;
    if (end == &text[i + 6] && code > 0 && code < 0x80)
      text.replace(i, 7, 1, static_cast<char>(code));
  }
  return text;
}

/// The parts that a part refers to (ECMA-376 part 2, section 9.3).
class Relationships {
 public:
  struct Target {
    std::string type;  // The last word of its address, such as "worksheet".
    std::string part;
  };

  /// An empty `part` gives the relationships of the whole package.
  Relationships(const Archive& archive, const std::string& part) {
    const std::size_t name = part.rfind('/') + 1;
    const std::string listing = part.substr(0, name) + "_rels/" + part.substr(name) + ".rels";
    if (!archive.has(listing)) return;
    XmlPart(archive, listing, {[&](const Element& element) {
              const std::string_view type = element.attribute("Type");
              const std::string target(element.attribute("Target").substr(0, 255));
              if (target.empty() || by_id_.size() == kMostColumns) return;
              by_id_[std::string(element.attribute("Id").substr(0, 255))] = {
                  std::string(type.substr(type.rfind('/') + 1).substr(0, 255)),
                  target[0] == '/' ? target.substr(1) : part.substr(0, name) + target};
            }})
        .finish();
  }

  [[nodiscard]] Target with_id(const std::string& id) const {
    return by_id_.contains(id) ? by_id_.at(id) : Target();
  }
  [[nodiscard]] std::string of_type(std::string_view type, std::string otherwise) const {
    for (const auto& [id, target] : by_id_) {
      if (target.type == type) return target.part;
    }
    return otherwise;
  }

 private:
  std::map<std::string, Target> by_id_;
};

/// The column and row of a reference such as B12. Both count from 1, and are 0 if it lacks them.
struct CellPlace {
  explicit CellPlace(std::string_view reference) {
    for (const char letter : reference.substr(0, 12)) {
      if (letter >= 'A' && letter <= 'Z')
        column = 26 * column + static_cast<std::size_t>(letter - 'A') + 1;
      if (letter >= '0' && letter <= '9') row = 10 * row + static_cast<std::size_t>(letter - '0');
    }
  }

  std::size_t column = 0;
  std::size_t row = 0;
};

class WorkbookSheet : public Sheet {
 public:
  /// Opens the sheet `wanted` or, if that is empty, the visible table with the index `table_index`.
  WorkbookSheet(const Located& file, const std::string& wanted, std::size_t table_index)
      : archive_(file) {
    const std::string workbook =
        Relationships(archive_, "").of_type("officeDocument", "xl/workbook.xml");
    if (!archive_.has(workbook) || !workbook.ends_with(".xml") || workbook.starts_with("word/"))
      archive_.fail(
          "it is a zip archive, or a workbook other than .xlsx; unpack it, or save the sheet as "
          ".xlsx or CSV");
    const Relationships parts(archive_, workbook);
    const std::string sheet = choose_sheet(workbook, parts, wanted, table_index);
    if (const std::string part = parts.of_type("styles", "xl/styles.xml"); archive_.has(part))
      read_styles(part);
    if (const std::string part = parts.of_type("sharedStrings", "xl/sharedStrings.xml");
        archive_.has(part))
      read_strings(part);
    if (archive_.mentions(sheet, "mergeCell")) read_merges(sheet);
    rows_.emplace(archive_, sheet,
                  XmlPart::Handlers{[this](const Element& element) { open(element); },
                                    [this](std::string_view name, const std::string& text) {
                                      close(name, text);
                                    }});
  }

  [[nodiscard]] std::size_t visible_tables() const { return visible_tables_; }

  /// Whether one of the names, or a match of one that is a pattern, is in the first rows.
  bool holds_any(const std::vector<std::string>& names) {
    constexpr std::size_t kRowsSampled = 200;
    while (row_ < kRowsSampled && rows_->advance()) {
    }
    std::set<std::string> loose;
    for (const std::string& name : names) loose.insert(loose_name(name));
    for (RecordScanner scanner(lines_, ','); scanner.next() && scanner.line() < kRowsSampled;) {
      for (const std::string_view field : scanner.fields()) {
        const std::string field_name = loose_name(field);
        const auto matches = [&](const std::string& name) {
          return name == field_name || words::match_pattern(name, field_name);
        };
        if (!field_name.empty() && std::ranges::any_of(loose, matches)) return true;
      }
    }
    return false;
  }

  bool read(std::string& text) override {
    constexpr std::size_t kBlock = std::size_t{2} << 20;
    bool more = true;
    while (more && lines_.size() < kBlock) more = rows_->advance();
    text += std::exchange(lines_, {});
    return more;
  }

  [[nodiscard]] std::string describe() const override { return description_; }

 private:
  std::string choose_sheet(const std::string& workbook, const Relationships& parts,
                           const std::string& wanted, std::size_t table_index) {
    std::vector<std::string> names;
    std::vector<Relationships::Target> targets;
    std::size_t chosen = SIZE_MAX;
    XmlPart(archive_, workbook, {[&](const Element& element) {
              const auto is_set = [&](const char* name) {
                return element.attribute(name) == "1" || element.attribute(name) == "true";
              };
              // A recent Excel writes a second workbookPr, without this attribute.
              from_1904_ = from_1904_ || (element.name == "workbookPr" && is_set("date1904"));
              uncalculated_ =
                  uncalculated_ || (element.name == "calcPr" && is_set("fullCalcOnLoad"));
              if (element.name != "sheet" || names.size() == kMostColumns) return;
              targets.push_back(parts.with_id(std::string(element.attribute("id"))));
              if (element.attribute("state").find("idden") == std::string_view::npos &&
                  targets.back().type != "chartsheet" && visible_tables_++ == table_index)
                chosen = names.size();
              names.emplace_back(element.attribute("name").substr(0, 255));
            }})
        .finish();
    if (!wanted.empty()) {
      const std::vector<std::size_t> named = words::Header(names).find(wanted);
      chosen = !named.empty() ? named[0] : parse_number(wanted) ? index_in(wanted) - 1 : SIZE_MAX;
    }
    if (chosen >= names.size()) {
      throw UsageError(fmt::format("{} has no sheet {}{}; its sheets are {}", archive_.name(),
                                   wanted.empty() ? "that is a visible table" : quote(wanted),
                                   suggestion(wanted, names), fmt::join(names, ", ")));
    }
    description_ = "the sheet " + quote(names[chosen]) +
                   (names.size() > 1 ? fmt::format(" of {}", names.size()) : "");
    return targets[chosen].part;
  }

  // Merged ranges are listed after the cells, so they need a separate pass.
  void read_merges(const std::string& sheet) {
    XmlPart(archive_, sheet, {[&](const Element& element) {
              const std::string_view range = element.attribute("ref");
              if (element.name != "mergeCell" || merged_down_to_.size() == kMostRows) return;
              const CellPlace first(range.substr(0, range.find(':')));
              const CellPlace last(range.substr(range.find(':') + 1));
              if (last.row > first.row) merged_down_to_[{first.row, first.column}] = last.row;
            }})
        .finish();
  }

  void read_styles(const std::string& part) {
    // These are the ids of Excel's built-in formats for dates. A workbook may define more.
    std::set<std::size_t> dates{14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 34, 35, 36, 50,
                                51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 77, 81};
    bool of_cells = false;
    XmlPart(archive_, part,
            {[&](const Element& element) {
               const std::size_t format = index_in(element.attribute("numFmtId"));
               if (element.name == "numFmt" && dates.size() < kMostRows)
                 shows_date(element.attribute("formatCode")) ? void(dates.insert(format))
                                                             : void(dates.erase(format));
               of_cells = of_cells || element.name == "cellXfs";
               if (of_cells && element.name == "xf" && is_date_.size() < kMostRows)
                 is_date_.push_back(dates.contains(format));
             },
             [&](std::string_view name, const std::string&) {
               of_cells = of_cells && name != "cellXfs";
             }})
        .finish();
  }

  /// Collects a string's runs of text, without the guides to their pronunciation.
  void take_run(std::string_view name, const std::string& text) {
    if (name == "rPh") phonetic_ = false;
    if (name == "t" && !phonetic_) value_ += unescaped(text);
    if (value_.size() > kLongestLine) archive_.fail("a cell is longer than the limit of 1 MiB");
  }

  void read_strings(const std::string& part) {
    std::size_t bytes = 0;
    std::size_t checked = 0;
    XmlPart(archive_, part,
            {[&](const Element& element) { phonetic_ = phonetic_ || element.name == "rPh"; },
             [&](std::string_view name, const std::string& text) {
               take_run(name, text);
               if (name != "si") return;
               bytes += 2 * sizeof(std::string) +
                        strings_.emplace_back(std::exchange(value_, {})).size();
               if (bytes > checked + checked / 8) require_room(checked = bytes, archive_.name());
             }})
        .finish();
  }

  void open(const Element& element) {
    phonetic_ = phonetic_ || element.name == "rPh";
    if (element.name == "row") {
      const std::size_t row =
          element.attribute("r").empty() ? row_ + 1 : index_in(element.attribute("r"));
      if (row <= row_ || row > kMostRows) archive_.fail("its rows are out of order, or too many");
      lines_.append(row - std::exchange(row_, row) - 1, '\n');
      column_ = written_ = 0;
    } else if (element.name == "c") {
      std::size_t column = CellPlace(element.attribute("r")).column;
      if (column == 0) column = column_ + 1;
      if (column <= column_ || column > kMostColumns)
        archive_.fail(fmt::format("the cells of row {} are out of order", row_));
      column_ = column;
      type_ = element.attribute("t");
      const std::size_t style = index_in(element.attribute("s"));
      dated_ = style < is_date_.size() && is_date_[style];
      value_.clear();
      cached_.clear();
      formula_ = false;
    }
  }

  void close(std::string_view name, const std::string& text) {
    take_run(name, text);
    formula_ = formula_ || name == "f";
    // An inline string may have a cached copy too, before it or after.
    if (name == "v") (type_ == "inlineStr" ? cached_ : value_) = text;
    if (name == "c") take_cell(cell());
    if (name != "row") return;
    write_merged_before(SIZE_MAX);
    lines_ += std::exchange(line_, {}) + '\n';
    require_room(2 * lines_.size(), archive_.name());
  }

  [[nodiscard]] std::string cell() const {
    // Programs that cannot calculate leave a formula empty, or at 0 with a request to calculate it.
    if (formula_ &&
        (value_.empty() ? type_ != "str" : uncalculated_ && value_ == "0" && type_ != "s"))
      return "#UNCALCULATED!";
    if (value_.empty()) return cached_;
    if (type_ == "s") {
      if (index_in(value_) >= strings_.size())
        archive_.fail(fmt::format("row {} refers to a text that is not there", row_));
      return strings_[index_in(value_)];
    }
    if (type_ == "b") return value_ == "1" ? "TRUE" : "FALSE";
    const std::optional<double> serial =
        type_.empty() || type_ == "n" ? parse_number(value_) : std::nullopt;
    if (!serial) return value_;
    if (!dated_) return fmt::format("{}", *serial);
    // Serial number 60 is Excel's 29 February 1900, a day that did not exist, so earlier serial
    // numbers are offset by one day less. Each offset converts to days since 1970.
    if (!from_1904_ && std::floor(*serial) == 60) return "1900-02-29";
    return words::date_text(*serial - (from_1904_ ? 24'107 : *serial < 61 ? 25'568 : 25'569));
  }

  void take_cell(const std::string& text) {
    if (text.empty()) return;
    write_merged_before(column_);
    write_cell(column_, text);
    if (const auto merge = merged_down_to_.find({row_, column_}); merge != merged_down_to_.end())
      merged_[column_] = {merge->second, text};
  }

  /// A cell that is merged downwards holds for each of its rows.
  void write_merged_before(std::size_t column) {
    for (auto merge = merged_.upper_bound(written_);
         merge != merged_.end() && merge->first < column; ++merge) {
      if (merge->second.first >= row_) write_cell(merge->first, merge->second.second);
    }
  }

  void write_cell(std::size_t column, const std::string& text) {
    line_.append(column - std::max<std::size_t>(1, std::exchange(written_, column)), ',');
    line_ += '"';
    for (const char c : text) line_.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
    line_ += '"';
    if (line_.size() > kLongestLine)
      archive_.fail(fmt::format("row {} is longer than the limit of 1 MiB", row_));
  }

  Archive archive_;
  std::string description_;
  std::size_t visible_tables_ = 0;
  bool from_1904_ = false;
  bool uncalculated_ = false;
  // The last row of each merged range, by the row and column of its first cell.
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> merged_down_to_;
  // For each column, the last row and the text of its latest merged cell.
  std::map<std::size_t, std::pair<std::size_t, std::string>> merged_;
  std::vector<bool> is_date_;  // Whether each style shows a date.
  std::vector<std::string> strings_;
  std::optional<XmlPart> rows_;
  std::string lines_;
  std::string line_;
  // The current row and column, and the last column written, all count from 1.
  std::size_t row_ = 0;
  std::size_t column_ = 0;
  std::size_t written_ = 0;

  // The remaining members describe the cell that is being parsed.
  std::string type_;
  std::string value_;
  std::string cached_;
  bool dated_ = false;
  bool formula_ = false;
  bool phonetic_ = false;
};

}  // namespace

std::unique_ptr<Sheet> open_sheet(const Located& file, const std::string& sheet,
                                  const std::vector<std::string>& names) {
  constexpr std::size_t kMostTried = 20;
  auto first = std::make_unique<WorkbookSheet>(file, sheet, 0);
  if (!sheet.empty() || first->visible_tables() == 1 || first->holds_any(names)) return first;
  for (std::size_t table_index = 1; table_index < std::min(kMostTried, first->visible_tables());
       ++table_index) {
    if (auto later = std::make_unique<WorkbookSheet>(file, sheet, table_index);
        later->holds_any(names))
      return later;
  }
  return first;
}

}  // namespace censtau::cli
