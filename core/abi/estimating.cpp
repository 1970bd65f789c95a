#include "core/abi/guard.hpp"
#include "core/analysis/associations.hpp"
#include "core/analysis/distributions.hpp"
#include "core/analysis/matrix_shape.hpp"

using namespace censtau::core;

namespace {

censtau_status estimate_matrix(const censtau_data* data, const Piece& piece,
                               const censtau_options* options, const censtau_execution* execution,
                               censtau_results** results) {
  return make_results(results, data, [&](const Cohort& cohort) {
    return analyse_matrix(cohort, read_options(options), read_execution(execution), piece);
  });
}

}  // namespace

censtau_status censtau_tau(const censtau_data* data, size_t x, size_t y,
                           const censtau_options* options, const censtau_execution* execution,
                           censtau_results** results) {
  return make_results(results, data, [&](const Cohort& cohort) {
    const TimePair pair{x, y};
    return analyse(cohort, {&pair, 1}, read_options(options), read_execution(execution));
  });
}

censtau_status censtau_matrix(const censtau_data* data, const censtau_options* options,
                              const censtau_execution* execution, censtau_results** results) {
  return estimate_matrix(data, {}, options, execution, results);
}

censtau_status censtau_matrix_plan(const censtau_data* data, const censtau_options* options,
                                   censtau_plan* plan) {
  return guarded([&] {
    const Cohort& cohort = required(data, "data").cohort;
    const MatrixShape shape(cohort);
    const Job job(cohort, shape.deciding(), read_options(options));
    write_sized(plan, {0, shape.size() * cohort.group_count(), replicates_to_spread(job)}, "plan");
  });
}

censtau_status censtau_matrix_cells(const censtau_data* data, size_t first, size_t count,
                                    const censtau_options* options,
                                    const censtau_execution* execution, censtau_results** results) {
  return estimate_matrix(data, {first, count, {}}, options, execution, results);
}

censtau_status censtau_tau_from_replicates(const censtau_data* data, size_t x, size_t y,
                                           const double* estimates, size_t length,
                                           const censtau_options* options,
                                           const censtau_execution* execution,
                                           censtau_results** results) {
  return make_results(results, data, [&](const Cohort& cohort) {
    require_argument(length > 0, "there are no replicates");
    const TimePair pair{x, y};
    return analyse(cohort, {&pair, 1}, read_options(options), read_execution(execution),
                   {0, {}, required_array(estimates, length, "estimates")});
  });
}

censtau_status censtau_replicates(const censtau_data* data, size_t x, size_t y,
                                  const censtau_options* options,
                                  const censtau_execution* execution, uint64_t first, size_t count,
                                  double* estimates) {
  return guarded([&] {
    required_array(estimates, count, "estimates");
    Frame frame = bootstrap_range(required(data, "data").cohort, {x, y}, read_options(options),
                                  read_execution(execution), first, count);
    std::ranges::copy(frame.column("estimate").numbers, estimates);
  });
}

censtau_status censtau_concordance_tile(const censtau_data* data, size_t x, size_t y,
                                        const censtau_execution* execution, size_t first_row,
                                        size_t rows, size_t first_column, size_t columns,
                                        int8_t* scores) {
  return guarded([&] {
    score_tile(required(data, "data").cohort, {x, y}, read_execution(execution),
               {first_row, rows, first_column, columns}, scores);
  });
}

censtau_status censtau_npmle(const censtau_data* data, size_t x, size_t y,
                             const censtau_options* options, const censtau_execution* execution,
                             censtau_frame** frame) {
  return make_frame(frame, data, [&] {
    return distribution(required(data, "data").cohort, {x, y}, read_options(options),
                        read_execution(execution));
  });
}

censtau_status censtau_local(const censtau_data* data, size_t x, size_t y, const double* at_x,
                             const double* at_y, size_t count, const censtau_options* options,
                             const censtau_execution* execution, censtau_frame** frame) {
  return make_frame(frame, data, [&] {
    return local_measures(required(data, "data").cohort, {x, y},
                          required_array(at_x, count, "at_x"), required_array(at_y, count, "at_y"),
                          read_options(options), read_execution(execution));
  });
}
