// Censored values and event codes, from the cells of a column.
#pragma once

#include <censtau/censtau.h>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace censtau::core {

/// As censtau_read_times describes it. Returns whether time is discrete.
bool read_times(const censtau_cells& cells, std::span<double> left, std::span<double> right,
                std::span<std::uint8_t> ends);

/// As censtau_read_events describes it.
void read_events(std::string_view time_name, std::span<const double> time,
                 const censtau_cells& codes, std::optional<std::string_view> event_value,
                 std::span<double> right);

}  // namespace censtau::core
