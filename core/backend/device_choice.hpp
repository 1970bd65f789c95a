#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "core/backend/costs.hpp"

namespace censtau::core {

/// There is no GPU at all, as against one that cannot be used.
class NoDevice : public DeviceFailure {
 public:
  explicit NoDevice(const std::string& why) : DeviceFailure(CENSTAU_BACKEND_ERROR, why) {}
};

/// Throws the error for a caller who asked for a device that cannot be used.
[[noreturn]] void refuse_backend(const DeviceFailure& why);

/// A device that has not been touched. Both functions may throw a DeviceFailure.
struct Gpu {
  std::function<DeviceRates()> rates;
  std::function<std::unique_ptr<Backend>()> start;
  /// Whether it is an error if it cannot start.
  bool expected = false;
};

/// Whether an operation should go to the device. Finding the device, and then starting it, each
/// take a good part of a second; so each waits until the job's operations would have paid for it.
class DeviceChoice {
 public:
  explicit DeviceChoice(Gpu gpu) : gpu_(std::move(gpu)) {}

  /// Returns the device's backend if it would be faster than `threads` CPU threads, or else null.
  Backend* choose(const Cost& cost, int threads);
  /// Returns the device's backend if it has been started and has not failed, or else null.
  [[nodiscard]] Backend* running() const;

  /// Does the operation unless `backend` is null, and returns whether that ended well. After a
  /// failure nothing more is chosen.
  template <class Operation>
  bool attempt(Backend* backend, Operation operation) {
    if (backend == nullptr) return false;
    try {
      operation(*backend);
      return true;
    } catch (const DeviceFailure& failure) {
      give_up(failure);
      return false;
    }
  }

  [[nodiscard]] std::optional<Warning> notice() const;

 private:
  bool pays(const Cost& cost, int threads);
  void give_up(const DeviceFailure& failure);

  Gpu gpu_;
  mutable std::mutex mutex_;
  bool given_up_ = false;
  double seconds_on_cpu_ = 0;
  double seconds_to_gain_ = 0;
  std::optional<DeviceRates> rates_;
  std::unique_ptr<Backend> backend_;
  std::optional<Warning> notice_;
};

}  // namespace censtau::core
