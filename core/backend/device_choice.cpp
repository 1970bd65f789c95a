#include "core/backend/device_choice.hpp"

#include <utility>

namespace censtau::core {

void refuse_backend(const DeviceFailure& why) {
  throw Failure(CENSTAU_BACKEND_ERROR,
                std::string("the CUDA backend is not available: ") + why.what());
}

bool DeviceChoice::pays(const Cost& cost, int threads) {
  constexpr double kSecondsToFind = 0.5;
  constexpr double kSecondsToStart = 0.5;
  const double on_cpu = cost.core_seconds / threads;
  seconds_on_cpu_ += on_cpu;
  if (seconds_on_cpu_ < kSecondsToFind) return false;
  if (!rates_) rates_ = gpu_.rates();
  const double gain = on_cpu - cost.device_seconds(*rates_, threads);
  if (gain <= 0) return false;
  seconds_to_gain_ += gain;
  return seconds_to_gain_ >= kSecondsToStart;
}

Backend* DeviceChoice::choose(const Cost& cost, int threads) {
  const std::lock_guard lock(mutex_);
  try {
    if (given_up_ || !pays(cost, threads)) return nullptr;
    if (!backend_) backend_ = gpu_.start();
    return backend_.get();
  } catch (const DeviceFailure& failure) {
    if (gpu_.expected) refuse_backend(failure);
    given_up_ = true;
    if (dynamic_cast<const NoDevice*>(&failure) == nullptr) {
      notice_ = Warning("gpu_unusable",
                        {"this ran on the CPU, since the GPU cannot be used: {}", failure.what()});
    }
    return nullptr;
  }
}

Backend* DeviceChoice::running() const {
  const std::lock_guard lock(mutex_);
  return given_up_ ? nullptr : backend_.get();
}

void DeviceChoice::give_up(const DeviceFailure& failure) {
  const std::lock_guard lock(mutex_);
  if (std::exchange(given_up_, true)) return;
  notice_ =
      Warning("gpu_failed", {"the GPU failed, and the CPU finished the job: {}", failure.what()});
}

std::optional<Warning> DeviceChoice::notice() const {
  const std::lock_guard lock(mutex_);
  return notice_;
}

}  // namespace censtau::core
