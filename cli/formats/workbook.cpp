// Excel's .xlsx, which is Office Open XML (ECMA-376).
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>
#include <utility>

#include "cli/formats/zipped_xml.hpp"
#include "cli/input/records.hpp"
#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

constexpr std::size_t kMostRows = 1 << 20;  // Excel's own limit.

/// So large if the text is no whole number that no list has such an index.
std::size_t index_in(std::string_view text) {
  std::size_t index = SIZE_MAX;
  std::from_chars(text.data(), text.data() + text.size(), index);
  return index;
}

/// Whether a number format shows a day or a year, outside its quotes and brackets.
bool shows_date(std::string_view format) {
  for (std::size_t at = 0; at < format.size(); ++at) {
    const char c = format[at];
    if (c == 'd' || c == 'D' || c == 'y' || c == 'Y') return true;
    if (c == '\\' || c == '_' || c == '*') ++at;
    if (c == '"' || c == '[')
      at = std::min(format.size(), format.find(c == '"' ? '"' : ']', at + 1));
  }
  return false;
}

class WorkbookSheet : public Sheet {
 public:
  WorkbookSheet(const Located& file, const std::string& wanted) : archive_(file) {
    if (!archive_.has("xl/workbook.xml"))
      archive_.fail(
          "it is a zip archive, or a workbook other than .xlsx; unpack it, or save the sheet as "
          ".xlsx or CSV");
    const std::string part = choose_sheet(wanted);
    if (archive_.has("xl/styles.xml")) read_styles();
    if (archive_.has("xl/sharedStrings.xml")) read_strings();
    rows_.emplace(archive_, part,
                  XmlPart::Handlers{[this](const Element& element) { open(element); },
                                    [this](std::string_view name, const std::string& text) {
                                      close(name, text);
                                    }});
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
  std::string choose_sheet(const std::string& wanted) {
    std::vector<std::string> names;
    std::vector<std::string> ids;
    std::size_t chosen = SIZE_MAX;
    XmlPart(archive_, "xl/workbook.xml", {[&](const Element& element) {
              const std::string_view from_1904 = element.attribute("date1904");
              if (element.name == "workbookPr")
                from_1904_ = from_1904 == "1" || from_1904 == "true";
              if (element.name != "sheet" || names.size() == kMostColumns) return;
              if (element.attribute("state").find("idden") == std::string_view::npos)
                chosen = std::min(chosen, names.size());
              names.emplace_back(element.attribute("name").substr(0, 255));
              ids.emplace_back(element.attribute("id").substr(0, 255));
            }})
        .finish();
    if (!wanted.empty()) {
      const std::vector<std::size_t> named = words::Header(names).find(wanted);
      chosen = !named.empty() ? named[0] : parse_number(wanted) ? index_in(wanted) - 1 : SIZE_MAX;
    }
    if (chosen >= names.size()) {
      throw UsageError(fmt::format("{} has no sheet {}{}; its sheets are {}", archive_.name(),
                                   quote(wanted), suggestion(wanted, names),
                                   fmt::join(names, ", ")));
    }
    description_ = "the sheet " + quote(names[chosen]) +
                   (names.size() > 1 ? fmt::format(" of {}", names.size()) : "");
    std::string part;
    XmlPart(archive_, "xl/_rels/workbook.xml.rels", {[&](const Element& element) {
              if (element.attribute("Id") == ids[chosen]) part = element.attribute("Target");
            }})
        .finish();
    return part.starts_with('/') ? part.substr(1) : "xl/" + part;
  }

  void read_styles() {
    std::set<std::size_t> dates{14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 34,
                                35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58};
    bool of_cells = false;
    XmlPart(archive_, "xl/styles.xml",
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
    if (name == "t" && !phonetic_) value_ += text;
    if (value_.size() > kLongestLine) archive_.fail("a cell is longer than the limit of 1 MiB");
  }

  void read_strings() {
    std::size_t bytes = 0;
    std::size_t checked = 0;
    XmlPart(archive_, "xl/sharedStrings.xml",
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
      column_ = 0;
    } else if (element.name == "c") {
      std::size_t column = 0;
      for (const char letter : element.attribute("r").substr(0, 4)) {
        if (letter >= 'A' && letter <= 'Z')
          column = 26 * column + static_cast<std::size_t>(letter - 'A') + 1;
      }
      if (column == 0) column = column_ + 1;
      if (column <= column_ || column > kMostColumns)
        archive_.fail(fmt::format("the cells of row {} are out of order", row_));
      line_.append(column - std::max<std::size_t>(1, std::exchange(column_, column)), ',');
      type_ = element.attribute("t");
      const std::size_t style = index_in(element.attribute("s"));
      dated_ = style < is_date_.size() && is_date_[style];
      value_.clear();
      formula_ = false;
    }
  }

  void close(std::string_view name, const std::string& text) {
    take_run(name, text);
    formula_ = formula_ || name == "f";
    if (name == "v") value_ = text;
    if (name == "c") write_cell(cell());
    if (name != "row") return;
    lines_ += std::exchange(line_, {}) + '\n';
    require_room(2 * lines_.size(), archive_.name());
  }

  [[nodiscard]] std::string cell() const {
    // Left empty, it would pass for a missing value.
    if (value_.empty())
      return formula_ && type_ != "str" ? "a formula whose value was never saved" : "";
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
    // Excel counts a 29 February 1900 that never was.
    return words::date_text(*serial - (from_1904_ ? 24'107 : *serial < 61 ? 25'568 : 25'569));
  }

  void write_cell(const std::string& text) {
    if (text.empty()) return;
    line_ += '"';
    for (const char c : text) line_.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
    line_ += '"';
    if (line_.size() > kLongestLine)
      archive_.fail(fmt::format("row {} is longer than the limit of 1 MiB", row_));
  }

  Archive archive_;
  std::string description_;
  bool from_1904_ = false;
  std::vector<bool> is_date_;  // By style.
  std::vector<std::string> strings_;
  std::optional<XmlPart> rows_;
  std::string lines_;
  std::string line_;
  std::size_t row_ = 0;  // These two count from 1.
  std::size_t column_ = 0;

  std::string type_;  // The rest are of the cell that is open.
  std::string value_;
  bool dated_ = false;
  bool formula_ = false;
  bool phonetic_ = false;
};

}  // namespace

std::unique_ptr<Sheet> open_sheet(const Located& file, const std::string& sheet) {
  return std::make_unique<WorkbookSheet>(file, sheet);
}

}  // namespace censtau::cli
