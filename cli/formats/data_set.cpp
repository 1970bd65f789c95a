// SAS, SPSS and Stata, through ReadStat.
#include <fmt/core.h>
#include <readstat.h>

#include <filesystem>
#include <map>

#include "cli/formats/formats.hpp"
#include "cli/input/text.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {
namespace {

/// How a column's numbers stand for dates.
struct Epoch {
  double units_per_day;
  double days_before_1970;
};
// SAS and Stata count from 1 January 1960, and SPSS from 14 October 1582.
constexpr double kFrom1960 = 3653;
constexpr double kFrom1582 = 141'428;
// This value of `units_per_day` marks Stata's months, which are no fixed number of days.
constexpr double kMonths = 0;

std::optional<Epoch> epoch_of(FileKind kind, const char* format_name) {
  const std::string format = lower(format_name != nullptr ? format_name : "");
  const auto is = [&](std::initializer_list<std::string_view> starts) {
    return std::ranges::any_of(starts,
                               [&](std::string_view start) { return format.starts_with(start); });
  };
  // A user's own format, such as DAYS, may start as one of SAS's short names does.
  const std::string name = format.substr(0, format.find_last_not_of("0123456789.") + 1);
  const auto is_just = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, name) > 0;
  };
  if (kind == FileKind::kStata) {
    if (is({"%td", "%-td", "%d", "%-d"})) return Epoch{1, kFrom1960};
    if (is({"%tc", "%-tc"})) return Epoch{86'400'000, kFrom1960};
    if (is({"%tm", "%-tm"})) return Epoch{kMonths, kFrom1960};
  } else if (kind == FileKind::kSpss || kind == FileKind::kSpssPortable) {
    if (is({"date", "adate", "edate", "jdate", "sdate", "ymdhms", "moyr"}))
      return Epoch{86'400, kFrom1582};
  } else {
    if (is({"datetime", "dateampm", "e8601dt",  "b8601dt",  "is8601dt", "e8601dn",
            "dtdate",   "b8601dn",  "is8601dn", "e8601dz",  "b8601dz",  "is8601dz",
            "nldatm",   "eurdfdt",  "mdyampm",  "dtwkdatx", "dtmonyy",  "dtyear",
            "dtyyqc",   "b8601dx",  "b8601lx",  "e8601dx",  "e8601lx"}))
      return Epoch{86'400, kFrom1960};
    if (is({"date",    "yymmdd", "mmddyy", "ddmmyy", "e8601da", "b8601da", "is8601da", "weekdat",
            "worddat", "monyy",  "yymon",  "nldate", "eurdfd",  "eurdfmy", "eurdfw",   "julian",
            "minguo",  "nengo",  "mmyy",   "yymm",   "yyq",     "yyweek",  "pdjul"}) ||
        is_just({"day", "downame", "julday", "monname", "month", "qtr", "qtrr", "weekday", "weeku",
                 "weekv", "weekw", "year"}))
      return Epoch{1, kFrom1960};
  }
  return std::nullopt;
}

std::string number_text(readstat_value_t value) {
  // A float's shortest form is what was typed: 0.1, and not 0.100000001.
  return readstat_value_type(value) == READSTAT_TYPE_FLOAT
             ? fmt::format("{}", readstat_float_value(value))
             : fmt::format("{}", readstat_double_value(value));
}

std::string cell_text(readstat_value_t value, readstat_variable_t* variable,
                      const std::optional<Epoch>& epoch) {
  if (readstat_value_is_missing(value, variable) != 0) return {};
  if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
    const char* text = readstat_string_value(value);
    return std::string(trim(text != nullptr ? text : ""));
  }
  if (!epoch) return number_text(value);
  const double number = readstat_double_value(value);
  if (epoch->units_per_day != kMonths)
    return words::date_text(number / epoch->units_per_day - epoch->days_before_1970);
  const double years = std::floor(number / 12);
  return fmt::format("{}-{:02}", 1960 + years, number - 12 * years + 1);
}

class ReadStatFile : public DataSet {
 public:
  ReadStatFile(Located file, std::string encoding)
      : file_(std::move(file)), encoding_(std::move(encoding)) {
    parse(file_.path, parser_for(file_.kind), [](readstat_parser_t* parser) {
      readstat_set_variable_handler(parser, [](int, readstat_variable_t* variable,
                                               const char* labels, void* self) {
        return guard(self, [&](ReadStatFile& reader) { reader.add_variable(variable, labels); });
      });
    });
    if (names_.empty())
      throw UsageError(
          fmt::format("{} is {} with no columns", file_.name, describe_kind(file_.kind)));
  }

  [[nodiscard]] const std::vector<std::string>& names() const override { return names_; }
  [[nodiscard]] std::string weighted_by() const override { return weighted_by_; }
  [[nodiscard]] std::string describe() const override {
    return describe_kind(file_.kind) +
           (catalogue_.empty()      ? ""
            : catalogue_is_damaged_ ? ", without labels, since " + catalogue_ + " cannot be read"
                                    : ", with the labels of " + catalogue_);
  }
  [[nodiscard]] ValueLabels labels(std::size_t column) const override {
    const auto found = label_sets_.find(label_set_of_[column]);
    if (found == label_sets_.end() || epochs_[column]) return {};
    const ValueLabels& set = found->second;
    return set.values.empty() || set.texts.empty() ? set : ValueLabels();
  }

  void read(const std::vector<std::size_t>& columns, const TakeRow& take) override {
    for (std::size_t slot = 0; slot < columns.size(); ++slot) slots_[columns[slot]] = slot;
    row_.resize(columns.size());
    take_ = &take;
    parse(file_.path, parser_for(file_.kind), [](readstat_parser_t* parser) {
      readstat_set_variable_handler(
          parser, [](int, readstat_variable_t* variable, const char*, void* self) -> int {
            const bool wanted = static_cast<ReadStatFile*>(self)->slots_.contains(
                readstat_variable_get_index(variable));
            return wanted ? READSTAT_HANDLER_OK : READSTAT_HANDLER_SKIP_VARIABLE;
          });
      readstat_set_value_handler(
          parser, [](int, readstat_variable_t* variable, readstat_value_t value, void* self) {
            return guard(self, [&](ReadStatFile& reader) { reader.add_value(variable, value); });
          });
      readstat_set_fweight_handler(parser, [](readstat_variable_t* variable, void* self) {
        return guard(self, [&](ReadStatFile& reader) {
          reader.weighted_by_ = reader.names_.at(readstat_variable_get_index(variable));
        });
      });
      collect_labels(parser);
    });
    if (file_.kind == FileKind::kSas) read_catalogue();
  }

 private:
  using Parse = readstat_error_t (*)(readstat_parser_t*, const char*, void*);

  static Parse parser_for(FileKind kind) {
    return kind == FileKind::kSas            ? readstat_parse_sas7bdat
           : kind == FileKind::kSasTransport ? readstat_parse_xport
           : kind == FileKind::kSpss         ? readstat_parse_sav
           : kind == FileKind::kSpssPortable ? readstat_parse_por
                                             : readstat_parse_dta;
  }

  /// No exception may pass through the C library.
  template <class Handle>
  static int guard(void* self, Handle handle) {
    auto& reader = *static_cast<ReadStatFile*>(self);
    try {
      handle(reader);
      return READSTAT_HANDLER_OK;
    } catch (...) {
      reader.thrown_ = std::current_exception();
      return READSTAT_HANDLER_ABORT;
    }
  }

  static void collect_labels(readstat_parser_t* parser) {
    readstat_set_value_label_handler(
        parser, [](const char* set, readstat_value_t value, const char* label, void* self) {
          return guard(self, [&](ReadStatFile& reader) {
            if (set == nullptr || label == nullptr || readstat_value_is_tagged_missing(value) != 0)
              return;
            ValueLabels& labels = reader.label_sets_[reader.label_set_named(set)];
            if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_NUMERIC) {
              labels.values.push_back(readstat_double_value(value));
            } else {
              const char* text = readstat_string_value(value);
              labels.texts.emplace_back(trim(text != nullptr ? text : ""));
            }
            labels.labels.emplace_back(trim(label));
          });
        });
  }

  void parse(const std::string& path, Parse parse_file, void (*prepare)(readstat_parser_t*)) {
    const std::unique_ptr<readstat_parser_t, void (*)(readstat_parser_t*)> parser(
        readstat_parser_init(), readstat_parser_free);
    if (!encoding_.empty()) readstat_set_file_character_encoding(parser.get(), encoding_.c_str());
    prepare(parser.get());
    const readstat_error_t error = parse_file(parser.get(), path.c_str(), this);
    if (thrown_) std::rethrow_exception(thrown_);
    if (error == READSTAT_OK) return;
    const bool in_text =
        error == READSTAT_ERROR_CONVERT_BAD_STRING || error == READSTAT_ERROR_UNSUPPORTED_CHARSET;
    throw UsageError(fmt::format("{} is {}, and cannot be read: {}{}", file_.name,
                                 describe_kind(file_.kind), readstat_error_message(error),
                                 in_text ? "; give its encoding with --encoding" : ""));
  }

  /// The key of a set of value labels. SAS's format names ignore case and may be followed by a
  /// width, which can be stripped because no name ends in a digit. Other programs' names are kept
  /// as they are.
  [[nodiscard]] std::string label_set_named(std::string_view name) const {
    return file_.kind == FileKind::kSas
               ? lower(name.substr(0, name.find_last_not_of("0123456789.") + 1))
               : std::string(name);
  }

  void add_variable(readstat_variable_t* variable, const char* labels) {
    const char* name = readstat_variable_get_name(variable);
    names_.emplace_back(name != nullptr ? name : "");
    epochs_.push_back(epoch_of(file_.kind, readstat_variable_get_format(variable)));
    label_set_of_.push_back(label_set_named(labels != nullptr ? labels : ""));
  }

  void add_value(readstat_variable_t* variable, readstat_value_t value) {
    const auto slot = slots_.find(readstat_variable_get_index(variable));
    if (slot == slots_.end()) return;
    row_[slot->second] = cell_text(value, variable, epochs_[slot->first]);
    if (std::next(slot) == slots_.end()) (*take_)(row_);
  }

  /// SAS keeps value labels in a file of their own, beside the data.
  void read_catalogue() {
    namespace files = std::filesystem;
    if (std::ranges::all_of(slots_, [&](const auto& slot) {
          return label_set_of_[slot.first].empty() || epochs_[slot.first];
        }))
      return;
    for (const files::path& beside :
         {files::path(file_.name).replace_extension(".sas7bcat"),
          files::path(file_.name).replace_filename("formats.sas7bcat")}) {
      if (std::error_code unused; !catalogue_.empty() || !files::is_regular_file(beside, unused))
        continue;
      catalogue_ = beside;
      // The user did not name this file and the data can be used without it, so a failure is not
      // fatal.
      try {
        parse(catalogue_, readstat_parse_sas7bcat, collect_labels);
      } catch (const UsageError&) {
        label_sets_.clear();
        catalogue_is_damaged_ = true;
      }
    }
  }

  Located file_;
  std::string encoding_;
  std::vector<std::string> names_;
  std::vector<std::optional<Epoch>> epochs_;
  std::vector<std::string> label_set_of_;
  std::map<std::string, ValueLabels> label_sets_;
  std::string weighted_by_;
  std::string catalogue_;
  bool catalogue_is_damaged_ = false;
  std::map<std::size_t, std::size_t> slots_;  // Each wanted column's place in a row.
  std::vector<std::string> row_;
  const TakeRow* take_ = nullptr;
  std::exception_ptr thrown_;
};

}  // namespace

std::unique_ptr<DataSet> open_data_set(const Located& file, const std::string& encoding) {
  return std::make_unique<ReadStatFile>(file, encoding);
}

}  // namespace censtau::cli
