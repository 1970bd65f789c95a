#pragma once

#include <censtau/censtau.hpp>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/catalogue.hpp"

namespace censtau::cli {

enum class Format { kTable, kCsv, kJson, kSquare };

struct InputArguments {
  std::string file;
  std::vector<std::string> times;
  std::vector<std::string> against;
  /// Whether it takes any number of times, and so gives a matrix.
  bool many_times = false;
  std::string by;
  std::string weights;
  std::string cluster;
  std::string probabilities;
  std::string counts;
  std::vector<std::string> covariates;
  /// The inputs of the types columns, strata, lower and upper, by name.
  std::map<std::string, std::vector<std::string>> columns;
  std::vector<std::string> references;
  /// The library's settings for a table.
  Settings reading;

  char delimiter = 0;  // These three are found from the file unless given.
  char decimal = 0;
  std::string encoding;
  std::string sheet;
  bool no_header = false;
  bool quiet = false;
  std::size_t threads = 1;
};

struct Arguments {
  /// The option's value or default, as text; empty if the estimator has no such option.
  [[nodiscard]] std::string option(const std::string& name) const;
  [[nodiscard]] std::uint64_t seed() const;

  std::string command;
  /// Its row in the library's table, if the command is an estimator.
  Entry estimator;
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
