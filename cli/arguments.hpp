#pragma once

#include <censtau/censtau.hpp>

#include <optional>
#include <string>
#include <vector>

namespace censtau::cli {

enum class Command { kTau, kMatrix, kDevices, kSelftest };
enum class Format { kTable, kCsv, kJson };

struct InputArguments {
  std::string file;
  std::vector<std::string> times;
  std::string by;
  std::string weights;
  std::string cluster;
  std::string probabilities;
  bool closed = false;
};

struct Arguments {
  Command command = Command::kTau;
  InputArguments input;
  Options options;
  Execution execution;
  Format format = Format::kTable;
  bool quick = false;
};

/// Empty if the arguments asked only for help or the version, which are then printed.
std::optional<Arguments> parse_arguments(int argc, const char* const* argv);

}  // namespace censtau::cli
