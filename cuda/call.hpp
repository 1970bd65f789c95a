#pragma once

#include "core/support/workers.hpp"
#include "cuda/cuda_backend.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

/// What every operation of one call works with.
struct Call {
  Stream& stream;
  core::Workers& workers;
  Limits limits;
};

}  // namespace censtau::cuda
