#pragma once

#include <censtau/censtau.hpp>
#include <optional>
#include <string>
#include <vector>

#include "cli/catalogue.hpp"

namespace censtau::cli {

enum class Format { kTable, kCsv, kJson };

enum class DateOrder { kUnknown, kDayFirst, kMonthFirst };

struct InputArguments {
  std::string file;
  std::vector<std::string> times;
  std::string by;
  std::string weights;
  std::string cluster;
  std::string probabilities;
  std::vector<std::string> covariates;
  std::vector<std::string> references;
  bool closed = false;

  char delimiter = 0;  // These four are found from the file unless given.
  char decimal = 0;
  std::string encoding;
  DateOrder date_order = DateOrder::kUnknown;
  std::vector<std::string> missing;
  std::string origin;
  double days_in_unit = 1;
  std::string id;
  std::string key;
  std::string value;
  bool quiet = false;
  std::size_t threads = 0;
};

struct Arguments {
  /// The option's value or default, as text; empty if the estimator has no such option.
  [[nodiscard]] std::string option(const std::string& name) const;
  [[nodiscard]] std::uint64_t seed() const;

  std::string command;
  /// Its row in the library's table, if the command is an estimator.
  Entry estimator;
  /// Whether it takes any number of times, and so gives a matrix.
  bool many_times = false;
  InputArguments input;
  Settings settings;
  Details settled;
  Format format = Format::kTable;
  std::string output;
  std::string report;
  std::string command_line;

  /// For selftest.
  Execution execution;
  bool quick = false;
};

/// Empty if the arguments asked only for help or the version, which are then printed.
std::optional<Arguments> parse_arguments(int argc, const char* const* argv);

}  // namespace censtau::cli
