#include <fmt/core.h>

#include "core/support/failure.hpp"
#include "cuda/cuda_backend.hpp"
#include "cuda/kernels/pairs.hpp"

namespace censtau::cuda {
namespace {

std::string version_text(int version) {
  return fmt::format("{}.{}", version / 1000, version % 1000 / 10);
}

std::string why_no_device(cudaError_t status) {
  int driver = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0) {
    return "no NVIDIA driver is installed";
  }
  if (status == cudaErrorInsufficientDriver) {
    return fmt::format("the NVIDIA driver supports CUDA {}, and this build needs {}",
                       version_text(driver), version_text(CUDART_VERSION));
  }
  if (status == cudaSuccess || status == cudaErrorNoDevice) {
    return "the NVIDIA driver finds no device; check CUDA_VISIBLE_DEVICES";
  }
  if (status == cudaErrorInitializationError) {
    return "CUDA cannot start, as happens in a process forked from one that has used it";
  }
  return cudaGetErrorString(status);
}

int count_devices() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaSuccess && count > 0) return count;
  const std::string why = why_no_device(status);
  static_cast<void>(cudaGetLastError());
  throw core::Failure(CENSTAU_BACKEND_ERROR, why);
}

}  // namespace

void require_device(int device) {
  const int count = count_devices();
  if (device >= count) {
    throw core::Failure(
        CENSTAU_BACKEND_ERROR,
        fmt::format("there is no device {}: this machine has {}, numbered from 0", device, count));
  }
  const DeviceScope scope(device);
  check(find_kernels(), "looking for this build's code for the device");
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
