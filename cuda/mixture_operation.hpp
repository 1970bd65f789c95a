#pragma once

#include "cuda/call.hpp"

namespace censtau::cuda {

std::unique_ptr<core::MixtureBackend> make_mixtures(const Call& call);

}  // namespace censtau::cuda
