#pragma once

#include <algorithm>
#include <cstddef>

#include "core/support/failure.hpp"
#include "cuda/runtime.hpp"

namespace censtau::cuda {

/// The result of make(batch) for the largest batch, up to `wanted`, that fits in the device's free
/// memory. Others may take that memory meanwhile, so a failed allocation halves the batch; only a
/// batch of one that fails is an error. Batches of more than a warp are whole warps.
template <class Make>
auto fit_batch(const Stream& stream, std::size_t wanted, std::size_t bytes_each, Make make) {
  constexpr std::size_t kWarp = 32;
  const std::size_t room = stream.free_bytes() / 10 * 9 / std::max<std::size_t>(bytes_each, 1);
  for (std::size_t batch = std::max<std::size_t>(1, std::min(wanted, room));; batch /= 2) {
    if (batch < wanted && batch > kWarp) batch -= batch % kWarp;
    try {
      return make(batch);
    } catch (const core::Failure& failure) {
      if (failure.status() != CENSTAU_OUT_OF_MEMORY || batch == 1) throw;
    }
  }
}

}  // namespace censtau::cuda
