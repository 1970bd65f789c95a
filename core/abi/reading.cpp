#include "core/abi/guard.hpp"
#include "core/reading/cells.hpp"
#include "core/reading/time_columns.hpp"

using namespace censtau::core;

namespace {

censtau_cells read_cells(const censtau_cells* given) {
  const auto init = [](censtau_cells* cells, size_t size) {
    init_sized(cells, size, censtau_cells{});
  };
  const censtau_cells cells = read_sized(&required(given, "cells"), +init, "cells");
  required(cells.name, "name");
  return cells;
}

}  // namespace

censtau_status censtau_time_columns(const char* time, const char* const* names, size_t count,
                                    censtau_frame** frame) {
  return make_frame(frame, [&] {
    return time_columns(&required(time, "time"), required_texts(names, count, "names"));
  });
}

censtau_status censtau_read_times(const censtau_cells* cells, double* left, double* right,
                                  uint8_t* ends, int32_t* discrete) {
  return guarded([&] {
    const censtau_cells own = read_cells(cells);
    required(discrete, "discrete") = read_times(own, required_array(left, own.count, "left"),
                                                required_array(right, own.count, "right"),
                                                required_array(ends, own.count, "ends"))
                                         ? 1
                                         : 0;
  });
}

censtau_status censtau_read_events(const char* time_name, const double* time,
                                   const censtau_cells* codes, const char* event_value,
                                   double* right) {
  return guarded([&] {
    const censtau_cells own = read_cells(codes);
    read_events(
        &required(time_name, "time_name"), required_array(time, own.count, "time"), own,
        event_value != nullptr ? std::optional<std::string_view>(event_value) : std::nullopt,
        required_array(right, own.count, "right"));
  });
}
