#include <fmt/core.h>

#include <cmath>

#include "core/abi/guard.hpp"
#include "core/reading/table_reader.hpp"

using namespace censtau::core;

namespace {

Cohort& cohort_of(censtau_data* data) { return required(data, "data").cohort; }

template <class T>
std::span<const T> column(censtau_data* data, const T* values, const char* name) {
  return required_array(values, cohort_of(data).subjects, name);
}

std::string text(const char* name) { return &required(name, "name"); }

void add_ends(censtau_data* data, const char* name, std::span<const double> left,
              std::span<const double> right, std::span<const std::uint8_t> kinds, bool closed) {
  if (data->table) return data->table->add_ends(text(name), left, right, kinds, closed);
  const Times stated = Times::from_intervals(text(name), left, right, closed);
  data->cohort.add_time(kinds.empty() ? stated : stated.with_kinds(kinds));
}

}  // namespace

censtau_status censtau_data_create(size_t subjects, censtau_data** data) {
  return guarded([&] {
    required(data, "data") = nullptr;
    *data = new censtau_data{Cohort(subjects)};
  });
}

void censtau_data_free(censtau_data* data) { delete data; }

censtau_status censtau_data_add_exact(censtau_data* data, const char* name, const double* time) {
  return guarded([&] {
    const std::span given = column(data, time, "time");
    data->table ? add_ends(data, name, given, given, {}, false)
                : data->cohort.add_time(Times::from_exact(text(name), given));
  });
}

censtau_status censtau_data_add_intervals(censtau_data* data, const char* name, const double* left,
                                          const double* right, int32_t closed) {
  return guarded([&] {
    add_ends(data, name, column(data, left, "left"), column(data, right, "right"), {}, closed != 0);
  });
}

censtau_status censtau_data_add_ends(censtau_data* data, const char* name, const double* left,
                                     const double* right, const uint8_t* ends, int32_t discrete) {
  return guarded([&] {
    add_ends(data, name, column(data, left, "left"), column(data, right, "right"),
             column(data, ends, "ends"), discrete != 0);
  });
}

censtau_status censtau_data_add_events(censtau_data* data, const char* name, const double* time,
                                       const double* event) {
  return guarded([&] {
    const std::span times = column(data, time, "time");
    const std::span events = column(data, event, "event");
    Buffer<double> left(times.size(), -kInfinity);
    Buffer<double> right(times.size(), kInfinity);
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (std::isnan(times[i]) || std::isnan(events[i])) continue;
      if (std::isinf(times[i])) reject_row(i, text(name), "the time is infinite");
      if (events[i] != 0 && events[i] != 1) {
        reject_row(i, text(name),
                   fmt::format("the event indicator is {}; it must be 1 (event) or 0 (censored)",
                               events[i]));
      }
      left[i] = times[i];
      if (events[i] == 1) right[i] = times[i];
    }
    data->table ? add_ends(data, name, left, right, {}, false)
                : data->cohort.add_time({text(name), std::move(left), std::move(right), false});
  });
}

censtau_status censtau_data_set_weights(censtau_data* data, const char* name,
                                        const double* weights) {
  return guarded(
      [&] { cohort_of(data).set_weights(text(name), column(data, weights, "weights")); });
}

censtau_status censtau_data_set_counts(censtau_data* data, const char* name, const double* counts) {
  return guarded([&] { cohort_of(data).set_counts(text(name), column(data, counts, "counts")); });
}

censtau_status censtau_data_set_probabilities(censtau_data* data, const char* name,
                                              const double* probabilities) {
  return guarded([&] {
    cohort_of(data).set_probabilities(text(name), column(data, probabilities, "probabilities"));
  });
}

censtau_status censtau_data_set_clusters(censtau_data* data, const int64_t* ids) {
  return guarded([&] {
    const std::span given = column(data, ids, "ids");
    cohort_of(data).clusters.assign(given.begin(), given.end());
  });
}

censtau_status censtau_data_add_covariate(censtau_data* data, const char* name,
                                          const double* values) {
  return guarded(
      [&] { cohort_of(data).add_covariate(text(name), column(data, values, "values")); });
}

censtau_status censtau_data_add_factor(censtau_data* data, const char* name, const int32_t* level,
                                       const char* const* labels, size_t label_count,
                                       int32_t reference) {
  return guarded([&] {
    cohort_of(data).add_factor(text(name), column(data, level, "level"),
                               required_texts(labels, label_count, "labels"), reference);
  });
}

censtau_status censtau_data_set_groups(censtau_data* data, const int32_t* group,
                                       const char* const* labels, size_t label_count) {
  return guarded([&] {
    cohort_of(data).set_groups("group", column(data, group, "group"),
                               required_texts(labels, label_count, "labels"));
  });
}

censtau_status censtau_data_set_against(censtau_data* data, size_t count) {
  return guarded([&] {
    Cohort& cohort = cohort_of(data);
    require_argument(
        count == 0 || count < cohort.times.size(),
        fmt::format("of {} times, {} cannot be set against the rest", cohort.times.size(), count));
    cohort.against = count;
  });
}
