// Results as plain fields, from which both CSV and JSON are written.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace censtau::cli {

struct Value;
using List = std::vector<Value>;
using Record = std::vector<std::pair<std::string, Value>>;

struct Value {
  Value() = default;
  Value(bool truth) : held(truth) {}
  Value(std::uint64_t count) : held(count) {}
  Value(double number) : held(number) {}
  Value(std::string text) : held(std::move(text)) {}
  Value(const char* text) : held(std::string(text)) {}
  Value(List list) : held(std::move(list)) {}
  Value(Record record) : held(std::move(record)) {}
  template <class T>
  Value(const std::optional<T>& maybe) : Value(maybe ? Value(*maybe) : Value()) {}

  std::variant<std::monostate, bool, std::uint64_t, double, std::string, List, Record> held;
};

/// One object: `schema` and `version`, then the fields.
std::string to_json(const Record& fields);

/// A line a record. A nested record's fields become columns named `outer_inner`, and a list of
/// records becomes the values of their first fields, with semicolons between.
std::string to_csv(const List& records);

/// A text as one field of CSV.
std::string text_field(const std::string& raw);

/// to_csv, for records that come a batch at a time. The first batch sets the columns; any field
/// that comes later is in the last one, `more`, as name=value with semicolons between.
class CsvStream {
 public:
  std::string lines(const List& records);

 private:
  std::vector<std::string> names_;
};

/// to_json, for fields that end in a list of records, which come a batch at a time.
class JsonStream {
 public:
  std::string more(const Record& fields, const std::string& list, const List& records);
  static std::string end() { return "\n  ]\n}\n"; }

 private:
  bool begun_ = false;
};

}  // namespace censtau::cli
