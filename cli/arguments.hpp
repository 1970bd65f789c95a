#pragma once

#include <censtau/censtau.hpp>
#include <optional>
#include <string>
#include <vector>

namespace censtau::cli {

enum class Command {
  kTau,
  kMatrix,
  kLocal,
  kNpmle,
  kAft,
  kGehanTest,
  kSimulate,
  kStudy,
  kDevices,
  kSelftest
};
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
  Command command = Command::kTau;
  InputArguments input;
  Options options;
  Execution execution;
  Format format = Format::kTable;
  std::string output;
  std::string report;
  std::string command_line;

  bool identity = false;
  bool inverse_cluster_size = false;

  std::vector<double> at;
  std::vector<std::string> at_x;
  std::vector<std::string> at_y;

  Scenario scenario;
  std::vector<std::uint64_t> sizes{scenario.subjects};
  std::vector<std::int32_t> methods;
  std::uint64_t runs = 500;
  std::uint64_t first_run = 0;
  bool adjust = false;

  bool quick = false;
};

/// Empty if the arguments asked only for help or the version, which are then printed.
std::optional<Arguments> parse_arguments(int argc, const char* const* argv);

}  // namespace censtau::cli
