/* Built with the release's header: every struct that it has, through the current library. */
#include <censtau/censtau.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void check(censtau_status status) {
  if (status == CENSTAU_OK) return;
  fprintf(stderr, "%s\n", censtau_error_message());
  exit(1);
}

/* A struct with a mark behind it, which a library that wrote its own longer one would spoil. */
#define GUARDED(type, name) \
  struct {                  \
    type value;             \
    double mark;            \
  } name = {.value = {.size = sizeof(type)}, .mark = 0.5}

int main(void) {
  GUARDED(censtau_scenario, scenario);
  GUARDED(censtau_options, options);
  GUARDED(censtau_aft_options, regression);
  GUARDED(censtau_execution, execution);
  GUARDED(censtau_result, result);
  GUARDED(censtau_plan, plan);
  GUARDED(censtau_device, device);
  censtau_scenario_init(&scenario.value, sizeof scenario.value);
  censtau_options_init(&options.value, sizeof options.value);
  censtau_aft_options_init(&regression.value, sizeof regression.value);
  censtau_execution_init(&execution.value, sizeof execution.value);

  scenario.value.censored = 0.3;
  scenario.value.effect = 0.5;
  censtau_frame* frame = NULL;
  check(censtau_simulate(&scenario.value, 0, &frame));
  const double* columns[6];
  const char* name = NULL;
  const char* const* texts = NULL;
  for (size_t c = 0; c < 6; ++c) check(censtau_frame_column(frame, c, &name, &columns[c], &texts));

  censtau_data* data = NULL;
  check(censtau_data_create(scenario.value.subjects, &data));
  check(censtau_data_add_intervals(data, "x", columns[0], columns[1], 0));
  check(censtau_data_add_intervals(data, "y", columns[2], columns[3], 0));
  check(censtau_data_add_covariate(data, name, columns[5]));

  censtau_results* results = NULL;
  options.value.replicates = 200;
  check(censtau_matrix_plan(data, &options.value, &plan.value));
  check(censtau_tau(data, 0, 1, &options.value, &execution.value, &results));
  check(censtau_results_get(results, 0, &result.value));
  double low = NAN;
  double high = NAN;
  check(censtau_interval(&result.value, 0.8, &low, &high));
  printf("%s of %d: %.6f, %.6f to %.6f\n", censtau_name(CENSTAU_ENUM_METHOD, result.value.method),
         (int)plan.value.replicates, result.value.estimate, low, high);
  censtau_results_free(results);

  check(censtau_aft(data, 1, &regression.value, &execution.value, &results));
  check(censtau_results_get(results, 0, &result.value));
  check(censtau_device_get(0, &device.value));
  printf("%s: %.4f on %s\n", result.value.x, result.value.estimate,
         censtau_name(CENSTAU_ENUM_BACKEND, device.value.backend));
  censtau_results_free(results);
  censtau_data_free(data);
  censtau_frame_free(frame);
  const double marks = scenario.mark + options.mark + regression.mark + execution.mark +
                       result.mark + plan.mark + device.mark;
  return marks == 3.5 ? 0 : 1;
}
