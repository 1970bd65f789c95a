// The grammar of a TIME: which of a table's columns a text means.
#pragma once

#include <span>

#include "core/model/frame.hpp"

namespace censtau::core {

/// As censtau_time_columns describes it.
Frame time_columns(std::string_view time, std::span<const std::string> names);

}  // namespace censtau::core
