/* As if compiled against a header whose options ended at `level`, and whose results at `estimate`.
 * Each struct ends at a page that may not be touched. */
#define _DEFAULT_SOURCE
#include <censtau/censtau.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

struct older_options {
  size_t size;
  int32_t design, method, measure, se;
  double level;
};

struct older_result {
  size_t size;
  const char *group, *x, *y, *estimand;
  int32_t design, method, measure, se_method, backend, has_pairs;
  uint64_t n, n_omitted;
  double estimate;
};

static void* before_guard(size_t size) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  char* pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  mprotect(pages + page, page, PROT_NONE);
  return pages + page - size;
}

int main(void) {
  const double x[] = {1, 2, 3, 4, 5};
  const double y[] = {2, 1, 4, 3, 5};
  struct older_options* options = before_guard(sizeof *options);
  struct older_result* result = before_guard(sizeof *result);
  censtau_data* data = NULL;
  censtau_results* results = NULL;
  censtau_options_init((censtau_options*)options, sizeof *options);
  options->method = CENSTAU_METHOD_OAKES;
  options->se = CENSTAU_SE_BOOTSTRAP;
  result->size = sizeof *result;
  if (censtau_data_create(5, &data) || censtau_data_add_exact(data, "x", x) ||
      censtau_data_add_exact(data, "y", y) ||
      censtau_tau(data, 0, 1, (censtau_options*)options, NULL, &results) ||
      censtau_results_get(results, 0, (censtau_result*)result)) {
    return 1;
  }
  printf("%s: %.2f\n", censtau_name(CENSTAU_ENUM_METHOD, result->method), result->estimate);
  censtau_results_free(results);
  censtau_data_free(data);
  return 0;
}
