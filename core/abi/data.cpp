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
  data->cohort.add_time(kinds.empty() ? stated : stated.with_end_kinds(kinds));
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
    const std::span times = column(data, time, "time");
    data->table ? add_ends(data, name, times, times, {}, false)
                : data->cohort.add_time(Times::from_exact(text(name), times));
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
    Ends ends =
        ends_of_events(text(name), column(data, time, "time"), column(data, event, "event"));
    if (data->table) return add_ends(data, name, ends.left, ends.right, {}, false);
    for (const Contradiction& contradiction : contradictions_in(name, ends.left, ends.right))
      reject_rows(contradiction.rows, name, contradiction.first_cause);
    data->cohort.add_time({name, std::move(ends.left), std::move(ends.right), false});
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
    const std::span cluster_ids = column(data, ids, "ids");
    cohort_of(data).clusters.assign(cluster_ids.begin(), cluster_ids.end());
  });
}

censtau_status censtau_data_add_covariate(censtau_data* data, const char* name,
                                          const double* values) {
  return guarded([&] {
    const std::span covariate = column(data, values, "values");
    data->table ? data->table->add_covariate(text(name), covariate, "")
                : data->cohort.add_covariate(text(name), covariate);
  });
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
