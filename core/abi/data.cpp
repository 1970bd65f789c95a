#include "core/abi/guard.hpp"

using namespace censtau::core;

namespace {

Cohort& cohort_of(censtau_data* data) { return required(data, "data").cohort; }

template <class T>
std::span<const T> column(censtau_data* data, const T* values, const char* name) {
  return required_array(values, cohort_of(data).subjects, name);
}

std::string text(const char* name) { return &required(name, "name"); }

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
    cohort_of(data).times.push_back(Times::from_exact(text(name), column(data, time, "time")));
  });
}

censtau_status censtau_data_add_intervals(censtau_data* data, const char* name, const double* left,
                                          const double* right, int32_t closed) {
  return guarded([&] {
    cohort_of(data).times.push_back(Times::from_intervals(
        text(name), column(data, left, "left"), column(data, right, "right"), closed != 0));
  });
}

censtau_status censtau_data_add_ends(censtau_data* data, const char* name, const double* left,
                                     const double* right, const uint8_t* ends, int32_t discrete) {
  return guarded([&] {
    cohort_of(data).times.push_back(Times::from_ends(text(name), column(data, left, "left"),
                                                     column(data, right, "right"),
                                                     column(data, ends, "ends"), discrete != 0));
  });
}

censtau_status censtau_data_add_events(censtau_data* data, const char* name, const double* time,
                                       const double* event) {
  return guarded([&] {
    cohort_of(data).times.push_back(
        Times::from_events(text(name), column(data, time, "time"), column(data, event, "event")));
  });
}

censtau_status censtau_data_set_weights(censtau_data* data, const char* name,
                                        const double* weights) {
  return guarded(
      [&] { cohort_of(data).set_weights(text(name), column(data, weights, "weights")); });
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
    cohort_of(data).set_groups(column(data, group, "group"),
                               required_texts(labels, label_count, "labels"));
  });
}
