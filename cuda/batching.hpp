#pragma once

#include <algorithm>
#include <cstddef>

#include "core/backend/backend.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

/// Returns make(batch), halving the batch after each failed allocation. Only the failure of a batch
/// of one is an error.
template <class Make>
auto halving(std::size_t batch, Make make) {
  for (;; batch /= 2) {
    try {
      return make(batch);
    } catch (const core::DeviceFailure& failure) {
      if (failure.status() != CENSTAU_OUT_OF_MEMORY || batch == 1) throw;
    }
  }
}

/// Calls halving() from the largest batch, up to `wanted`, that fits in nine tenths of the device's
/// free memory, which others may take meanwhile. A reduced batch of more than a warp is rounded
/// down to whole warps.
template <class Make>
auto fit_batch(const Stream& stream, std::size_t wanted, std::size_t bytes_each, Make make) {
  constexpr std::size_t kWarp = 32;
  const std::size_t room = stream.free_bytes() / 10 * 9 / std::max<std::size_t>(bytes_each, 1);
  return halving(std::max<std::size_t>(1, std::min(wanted, room)), [&](std::size_t batch) {
    return make(batch < wanted && batch > kWarp ? batch - batch % kWarp : batch);
  });
}

}  // namespace censtau::cuda
