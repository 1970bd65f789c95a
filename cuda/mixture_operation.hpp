#pragma once

#include "cuda/call.hpp"

namespace censtau::cuda {

/// A fit that one block would take too long over goes to `host`, unless that is null.
std::unique_ptr<core::MixtureBackend> make_mixtures(const Call& call,
                                                    std::shared_ptr<core::MixtureBackend> host);

}  // namespace censtau::cuda
