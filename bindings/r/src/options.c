/* From named lists to the option structs. */
#include <math.h>
#include <string.h>

#include "glue.h"

int32_t enumerator(int32_t enumeration, const char* name, const char* given) {
  char known[512] = "";
  for (int32_t value = 0; censtau_name(enumeration, value) != NULL; ++value) {
    const char* own = censtau_name(enumeration, value);
    if (strcmp(own, given) == 0) return value;
    const size_t used = strlen(known);
    snprintf(known + used, sizeof known - used, "%s%s", value > 0 ? ", " : "", own);
  }
  Rf_errorcall(R_NilValue, "%s must be one of %s, not '%s'", name, known, given);
}

static double number(const char* name, SEXP value) {
  if (Rf_xlength(value) != 1 || !Rf_isNumeric(value) || ISNAN(Rf_asReal(value)))
    Rf_errorcall(R_NilValue, "%s must be one number", name);
  return Rf_asReal(value);
}

uint64_t whole_number(const char* name, SEXP value, double most) {
  const double given = number(name, value);
  if (given < 0 || given > most || given != floor(given))
    Rf_errorcall(R_NilValue, "%s must be a whole number from 0 to %.0f", name, most);
  return (uint64_t)given;
}

static void set_choice(SEXP list, const char* name, int32_t enumeration, int32_t* field) {
  SEXP value = element(list, name);
  if (value == R_NilValue) return;
  if (!Rf_isString(value) || Rf_xlength(value) != 1)
    Rf_errorcall(R_NilValue, "%s must be one string", name);
  *field = enumerator(enumeration, name, text_of(value));
}

static void set_number(SEXP list, const char* name, double* field) {
  if (element(list, name) != R_NilValue) *field = number(name, element(list, name));
}

static void set_count(SEXP list, const char* name, uint64_t* field) {
  if (element(list, name) != R_NilValue) *field = whole_number(name, element(list, name), 0x1p53);
}

/* For the fields whose default is 0. */
static int32_t small(SEXP list, const char* name) {
  SEXP value = element(list, name);
  return value == R_NilValue ? 0 : (int32_t)whole_number(name, value, INT32_MAX);
}

static censtau_smooth_axis read_axis(SEXP list) {
  censtau_smooth_axis axis = {small(list, "grid"), 0, 0, 0};
  set_number(list, "grid_low", &axis.grid_low);
  set_number(list, "grid_high", &axis.grid_high);
  set_number(list, "penalty", &axis.penalty);
  return axis;
}

censtau_options read_options(SEXP list) {
  censtau_options options;
  censtau_options_init(&options, sizeof options);
  set_choice(list, "design", CENSTAU_ENUM_DESIGN, &options.design);
  set_choice(list, "method", CENSTAU_ENUM_METHOD, &options.method);
  set_choice(list, "measure", CENSTAU_ENUM_MEASURE, &options.measure);
  set_choice(list, "se", CENSTAU_ENUM_SE, &options.se);
  set_choice(list, "censoring", CENSTAU_ENUM_CENSORING, &options.censoring);
  set_choice(list, "impute_from", CENSTAU_ENUM_IMPUTE_FROM, &options.impute_from);
  set_choice(list, "adjust", CENSTAU_ENUM_ADJUST, &options.adjust);
  set_choice(list, "scale", CENSTAU_ENUM_SCALE, &options.smooth_scale);
  set_number(list, "level", &options.level);
  set_number(list, "earliest", &options.earliest);
  set_count(list, "replicates", &options.replicates);
  set_count(list, "imputations", &options.imputations);
  set_count(list, "seed", &options.seed);
  options.gap = small(list, "gap");
  options.smooth_basis = small(list, "basis");
  options.smooth_x = read_axis(element(list, "smooth_x"));
  options.smooth_y = read_axis(element(list, "smooth_y"));
  return options;
}

censtau_aft_options read_aft_options(SEXP list) {
  censtau_aft_options options;
  censtau_aft_options_init(&options, sizeof options);
  set_choice(list, "se", CENSTAU_ENUM_SE, &options.se);
  set_number(list, "level", &options.level);
  set_count(list, "replicates", &options.replicates);
  set_count(list, "seed", &options.seed);
  options.identity = small(list, "identity");
  options.inverse_cluster_size = small(list, "inverse_cluster_size");
  return options;
}

censtau_scenario read_scenario(SEXP list) {
  censtau_scenario scenario;
  censtau_scenario_init(&scenario, sizeof scenario);
  set_choice(list, "design", CENSTAU_ENUM_DESIGN, &scenario.design);
  set_choice(list, "copula", CENSTAU_ENUM_COPULA, &scenario.copula);
  set_choice(list, "margins", CENSTAU_ENUM_MARGINS, &scenario.margins);
  set_choice(list, "drop_out", CENSTAU_ENUM_CENSORING, &scenario.censoring);
  set_number(list, "tau", &scenario.tau);
  set_number(list, "censored", &scenario.censored);
  set_number(list, "follow_up", &scenario.follow_up);
  set_number(list, "lost_early", &scenario.lost_early);
  set_number(list, "visit_gap", &scenario.visit_gap);
  set_number(list, "first_visit", &scenario.first_visit);
  set_number(list, "y_factor", &scenario.y_factor);
  set_number(list, "effect", &scenario.effect);
  set_count(list, "n", &scenario.subjects);
  set_count(list, "visits", &scenario.visits);
  set_count(list, "seed", &scenario.seed);
  return scenario;
}

static void look_for_interrupt(void* unused) {
  (void)unused;
  R_CheckUserInterrupt();
}

/* At the top level, so that R does not jump out over the library's threads. */
static int interrupted(double fraction, void* unused) {
  (void)fraction;
  return !R_ToplevelExec(look_for_interrupt, unused);
}

censtau_execution read_execution(SEXP list) {
  censtau_execution execution;
  censtau_execution_init(&execution, sizeof execution);
  set_choice(list, "backend", CENSTAU_ENUM_BACKEND, &execution.backend);
  set_choice(list, "simd", CENSTAU_ENUM_SIMD, &execution.simd);
  execution.device = small(list, "device");
  execution.threads = small(list, "threads");
  execution.progress = interrupted;
  return execution;
}
