#include <fmt/core.h>

#include "core/backend/device_choice.hpp"
#include "cuda/cuda_backend.hpp"
#include "cuda/kernels/pairs.hpp"

namespace censtau::cuda {
namespace {

std::string version_text(int version) {
  return fmt::format("{}.{}", version / 1000, version % 1000 / 10);
}

[[noreturn]] void explain_no_device(cudaError_t status) {
  forgive(status);
  int driver = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0)
    throw core::NoDevice("no NVIDIA driver is installed");
  if (status == cudaSuccess || status == cudaErrorNoDevice)
    throw core::NoDevice("the NVIDIA driver finds no device; check CUDA_VISIBLE_DEVICES");
  throw core::DeviceFailure(
      CENSTAU_BACKEND_ERROR,
      status == cudaErrorInsufficientDriver
          ? fmt::format("the NVIDIA driver supports CUDA {}, and this build needs {}",
                        version_text(driver), version_text(CUDART_VERSION))
      : status == cudaErrorInitializationError
          ? "CUDA cannot start, as happens in a process forked from one that has used it"
          : cudaGetErrorString(status));
}

int count_devices() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess || count == 0) explain_no_device(status);
  return count;
}

void require_index(int device) {
  const int count = count_devices();
  if (device >= count) {
    throw core::NoDevice(
        fmt::format("there is no device {}: this machine has {}, numbered from 0", device, count));
  }
}

}  // namespace

core::DeviceRates rates_of(int device) {
  require_index(device);
  const auto attribute = [device](cudaDeviceAttr which) {
    int value = 0;
    check(cudaDeviceGetAttribute(&value, which, device), "asking about the device");
    return static_cast<double>(value);
  };
  constexpr double kShareOfPeak = 0.5;
  constexpr double kIntegerLanes = 64;
  const double processors = attribute(cudaDevAttrMultiProcessorCount);
  const double cycles =
      kShareOfPeak * processors * 1e3 * std::max(1e5, attribute(cudaDevAttrClockRate));
  const double capability = 10 * attribute(cudaDevAttrComputeCapabilityMajor) +
                            attribute(cudaDevAttrComputeCapabilityMinor);
  const double double_lanes = (capability <= 80 ? 64 : 128) /
                              std::max(1.0, attribute(cudaDevAttrSingleToDoublePrecisionPerfRatio));
  // Memory moves twice a cycle. A device that shares the host's may give no figures for it.
  const double bytes =
      2e3 * attribute(cudaDevAttrMemoryClockRate) * attribute(cudaDevAttrGlobalMemoryBusWidth) / 8;
  return {processors * attribute(cudaDevAttrMaxThreadsPerMultiProcessor), kIntegerLanes * cycles,
          2 * double_lanes * cycles, kShareOfPeak * std::max(bytes, 5e10)};
}

void require_device(int device) {
  require_index(device);
  const DeviceScope scope(device);
  const cudaError_t status = find_kernels();
  if (status == cudaErrorUnsupportedPtxVersion) {
    forgive(status);
    throw core::DeviceFailure(
        CENSTAU_BACKEND_ERROR,
        fmt::format("this build has only PTX for the device, which needs a driver for CUDA {}; "
                    "update the driver, or install censtau again on this machine",
                    version_text(CUDART_VERSION)));
  }
  check(status, "looking for this build's code for the device");
}

std::vector<core::Device> list_devices() {
  std::vector<core::Device> devices;
  int count = 0;
  try {
    count = count_devices();
  } catch (const core::Failure& failure) {
    devices.push_back({CENSTAU_BACKEND_CUDA, 0, false, failure.what()});
  }
  for (int index = 0; index < count; ++index) {
    core::Device& device =
        devices.emplace_back(core::Device{CENSTAU_BACKEND_CUDA, index, true, {}});
    try {
      cudaDeviceProp properties{};
      check(cudaGetDeviceProperties(&properties, index), "asking about the device");
      int driver = 0;
      check(cudaDriverGetVersion(&driver), "asking about the driver");
      device.description = fmt::format(
          "{}; compute capability {}.{}; {} multiprocessors; {:.1f} GB; driver for CUDA {}",
          static_cast<const char*>(properties.name), properties.major, properties.minor,
          properties.multiProcessorCount, static_cast<double>(properties.totalGlobalMem) / 1e9,
          version_text(driver));
      require_device(index);
    } catch (const core::Failure& failure) {
      device.usable = false;
      device.description += (device.description.empty() ? "" : "; ") + std::string(failure.what());
    }
  }
  return devices;
}

}  // namespace censtau::cuda
