#pragma once

#include <censtau/censtau.hpp>

#include <string>

#include "cli/input/table.hpp"

namespace censtau::cli {

/// A TIME of the command line, matched to a table's columns.
class TimeSpec {
 public:
  /// Marks the columns as wanted.
  TimeSpec(std::string text, Table& table);

  void add_to(Data& data, const Table& table, bool closed) const;

 private:
  enum Kind { kExact, kInterval, kEvent };

  bool split(Table& table, std::string_view separator, Kind kind, bool insist);

  std::string text_;
  Kind kind_ = kExact;
  std::size_t first_ = 0;
  std::size_t second_ = 0;
};

}  // namespace censtau::cli
