#pragma once

#include <censtau/censtau.hpp>

namespace censtau::cli {

/// A computation that selftest both compares between backends and times.
struct SelftestCase {
  std::string name;
  std::size_t timed_size;
  /// Every number that the case gives for n subjects.
  std::function<std::vector<double>(std::size_t n, const Execution&)> run;
  /// How far two backends or instruction sets may differ; 0 requires identical bits.
  double tolerance = 0;
};

std::vector<SelftestCase> selftest_cases();

}  // namespace censtau::cli
