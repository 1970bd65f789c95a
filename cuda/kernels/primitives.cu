#include <cuda_runtime.h>
#include <thrust/execution_policy.h>
#include <thrust/scan.h>
#include <thrust/sort.h>
#include <thrust/system_error.h>

#include <utility>

#include "cuda/kernels/primitives.hpp"

namespace censtau::cuda {
namespace {

/// Thrust's scratch memory, which so fails and is freed like any other.
class Scratch {
 public:
  using value_type = char;

  explicit Scratch(const Stream& stream) : stream_(stream) {}

  char* allocate(std::ptrdiff_t bytes) {
    const auto size = static_cast<std::size_t>(bytes);
    if (!std::exchange(used_, true)) return static_cast<char*>(stream_.scratch(size));
    return static_cast<char*>(held_.emplace_back(cuda::allocate(stream_, size)).get());
  }
  void deallocate(char* /*memory*/, std::size_t /*bytes*/) {}

 private:
  const Stream& stream_;
  bool used_ = false;
  std::vector<DeviceBytes> held_;
};

template <class Algorithm>
void with_thrust(const Stream& stream, const char* doing, Algorithm algorithm) {
  Scratch scratch(stream);
  try {
    algorithm(thrust::cuda::par_nosync(scratch).on(stream.get()));
  } catch (const thrust::system_error& error) {
    check(static_cast<cudaError_t>(error.code().value()), doing);
    throw;
  }
}

template <class T>
void scan_values(const Stream& stream, std::size_t count, T* values) {
  with_thrust(stream, "scanning", [&](const auto& policy) {
    thrust::exclusive_scan(policy, values, values + count, values);
  });
}

}  // namespace

void sort_by_key(const Stream& stream, std::size_t count, std::uint64_t* keys,
                 std::uint32_t* values) {
  with_thrust(stream, "sorting", [&](const auto& policy) {
    thrust::stable_sort_by_key(policy, keys, keys + count, values);
  });
}

void scan(const Stream& stream, std::size_t count, std::uint32_t* values) {
  scan_values(stream, count, values);
}

void scan(const Stream& stream, std::size_t count, double* values) {
  scan_values(stream, count, values);
}

}  // namespace censtau::cuda
