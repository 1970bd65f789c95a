/* Kendall's tau of two right-censored times, through the C ABI. */
#include <censtau/censtau.h>
#include <stdio.h>

int main(void) {
  const double left_eye[] = {3, 5, 8, 9, 12, 15, 20, 22};
  const double left_seen[] = {1, 1, 1, 0, 1, 1, 0, 1};
  const double right_eye[] = {4, 2, 7, 9, 16, 11, 20, 19};
  const double right_seen[] = {1, 1, 1, 0, 1, 1, 0, 1};

  censtau_data* data = NULL;
  censtau_results* results = NULL;
  censtau_result result = {.size = sizeof result};
  const int failed =
      censtau_data_create(8, &data) || censtau_data_add_events(data, "left", left_eye, left_seen) ||
      censtau_data_add_events(data, "right", right_eye, right_seen) ||
      censtau_tau(data, 0, 1, NULL, NULL, &results) || censtau_results_get(results, 0, &result);
  if (failed) {
    fprintf(stderr, "%s\n", censtau_error_message());
  } else {
    printf("%s: %.2f\n", censtau_name(CENSTAU_ENUM_METHOD, result.method), result.estimate);
  }
  censtau_results_free(results);
  censtau_data_free(data);
  return failed;
}
