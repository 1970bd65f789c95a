#pragma once

#include <algorithm>

namespace censtau::core {

struct DeviceRates {
  double threads;  // That it runs at once. The rest are a second.
  double integers;
  double doubles;  // A multiply-add is two.
  double bytes;
};

struct Work {
  /// Of so many side by side.
  [[nodiscard]] Work times(double count) const {
    return {count * integers, count * doubles, count * bytes, chain};
  }
  /// On a device that is kept full.
  [[nodiscard]] double busy_seconds(const DeviceRates& rates) const {
    return std::max({integers / rates.integers, doubles / rates.doubles, bytes / rates.bytes});
  }
  /// However many threads there are.
  [[nodiscard]] double chain_seconds() const { return chain * 2e-7; }

  double integers = 0;
  double doubles = 0;
  double bytes = 0;
  /// The most steps that one thread takes, each waiting for the last.
  double chain = 0;
};

}  // namespace censtau::core
