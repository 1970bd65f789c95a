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

/// Gives one object, with `schema` and `version` and then the fields.
std::string to_json(const Record& fields);

/// Gives one line for each record. A nested record's fields become columns named `outer_inner`, and
/// a list of records becomes the values of their first fields, separated by semicolons.
std::string to_csv(const List& records);

/// A text as one field of CSV.
std::string text_field(const std::string& raw);

/// Does what to_csv does for records that come in batches. The first batch sets the columns. Any
/// field that first appears later goes in the last column, `more`, as name=value separated by
/// semicolons.
class CsvStream {
 public:
  std::string lines(const List& records);

 private:
  std::vector<std::string> names_;
};

/// Does what to_json does for fields that end in a list of records, which come in batches.
class JsonStream {
 public:
  std::string more(const Record& fields, const std::string& list, const List& records);
  static std::string end() { return "\n  ]\n}\n"; }

 private:
  bool begun_ = false;
};

}  // namespace censtau::cli
