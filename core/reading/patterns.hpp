// Expands a pattern such as 'gene*' or 'pcb*:pcb*_flag:below' into times. A * stands for the same
// text in each of a time's columns.
#pragma once

#include <censtau/cpp/text.hpp>

#include "core/model/frame.hpp"
#include "core/reading/settings.hpp"

namespace censtau::core {

/// The times that the settings' patterns stand for, as censtau_table_times documents them.
Frame expand_patterns(const words::Header& header, const ReadingSettings& settings);

}  // namespace censtau::core
