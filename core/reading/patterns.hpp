// Many times in one text: 'gene*', or 'pcb*:pcb*_flag:below', where each * is the same.
#pragma once

#include <censtau/cpp/text.hpp>

#include "core/model/frame.hpp"
#include "core/reading/settings.hpp"

namespace censtau::core {

/// As censtau_table_times describes it.
Frame expand_patterns(const words::Header& header, const ReadingSettings& settings);

}  // namespace censtau::core
