// An answer as one self-contained HTML page.
#pragma once

#include <string>

#include "core/presentation/presentation.hpp"

namespace censtau::core::view {

/// `causes` is the frame of its merged warnings, and `call` what the user wrote.
std::string report(const Showing& showing, const Frame& causes, const std::string& call);

}  // namespace censtau::core::view
