// Stands in for the parts of Thrust that the backend uses.
#pragma once

#include <system_error>

#include "tests/emulator/device.hpp"

namespace thrust {

using std::system_error;

namespace cuda {
inline constexpr struct {
  [[nodiscard]] cudaStream_t on(cudaStream_t stream) const { return stream; }
} par_nosync;
}  // namespace cuda

template <class Index>
struct counting_iterator {
  explicit counting_iterator(Index start) : first(start) {}

  Index first;
};

template <class Index, class Function>
struct transform_iterator {
  auto operator[](Index i) const { return function(first + i); }

  Index first;
  Function function;
};

template <class Index, class Function>
auto make_transform_iterator(counting_iterator<Index> indices, Function function) {
  return transform_iterator<Index, Function>{indices.first, function};
}

template <class T, class Function>
void tabulate(cudaStream_t stream, T* first, T* end, Function function) {
  if (first == end) return;
  const cudaError_t status = emulator::queue_algorithm(stream, 1, 0, {first, end - 1}, [=] {
    for (T* out = first; out < end; ++out) *out = static_cast<T>(function(out - first));
  });
  if (status != cudaSuccess) throw system_error(status, std::generic_category());
}

}  // namespace thrust
