#pragma once

#include <algorithm>

namespace censtau::core {

/// How many threads a device runs at once, and how many integer operations, floating-point
/// operations and bytes of memory it handles in a second.
struct DeviceRates {
  double threads;
  double integers;
  double doubles;  // A multiply-add counts as two.
  double bytes;
};

/// The operations and memory traffic of a job, in the units of DeviceRates.
struct Work {
  /// The work of `count` such jobs that run side by side.
  [[nodiscard]] Work times(double count) const {
    return {count * integers, count * doubles, count * bytes, chain};
  }
  /// The time on a device that is kept full, which its scarcest resource sets.
  [[nodiscard]] double busy_seconds(const DeviceRates& rates) const {
    return std::max({integers / rates.integers, doubles / rates.doubles, bytes / rates.bytes});
  }
  /// The time of the longest serial chain, which more threads cannot shorten.
  [[nodiscard]] double chain_seconds() const { return chain * 2e-7; }

  double integers = 0;
  double doubles = 0;
  double bytes = 0;
  /// The most steps that one thread takes, each waiting for the last.
  double chain = 0;
};

}  // namespace censtau::core
