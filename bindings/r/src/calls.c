/* What the R code calls. */
#include <R_ext/Rdynload.h>

#include "glue.h"

/* Frees the cohort, which is the one object that the caller protects, and checks the status. */
static void close_cohort(SEXP owner, censtau_status status) {
  release_now(owner);
  UNPROTECT(1);
  check(status);
}

static SEXP call_matrix(SEXP cohort, SEXP list) {
  const censtau_options options = read_options(list);
  const censtau_execution execution = read_execution(list);
  censtau_results* results = NULL;
  SEXP data = PROTECT(open_cohort(cohort));
  close_cohort(data, censtau_matrix(R_ExternalPtrAddr(data), &options, &execution, &results));
  return take_results(results);
}

static SEXP call_aft(SEXP cohort, SEXP list) {
  const censtau_aft_options options = read_aft_options(list);
  const censtau_execution execution = read_execution(list);
  censtau_results* results = NULL;
  SEXP data = PROTECT(open_cohort(cohort));
  close_cohort(data, censtau_aft(R_ExternalPtrAddr(data), 0, &options, &execution, &results));
  return take_results(results);
}

static SEXP call_npmle(SEXP cohort, SEXP list) {
  const censtau_options options = read_options(list);
  const censtau_execution execution = read_execution(list);
  const size_t last = Rf_xlength(element(cohort, "times")) - 1;
  censtau_frame* frame = NULL;
  SEXP data = PROTECT(open_cohort(cohort));
  close_cohort(data, censtau_npmle(R_ExternalPtrAddr(data), 0, last, &options, &execution, &frame));
  return take_frame(frame);
}

static SEXP call_local(SEXP cohort, SEXP list, SEXP x, SEXP y) {
  const censtau_options options = read_options(list);
  const censtau_execution execution = read_execution(list);
  censtau_frame* frame = NULL;
  SEXP data = PROTECT(open_cohort(cohort));
  close_cohort(data, censtau_local(R_ExternalPtrAddr(data), 0, 1, REAL(x), REAL(y), Rf_xlength(x),
                                   &options, &execution, &frame));
  return take_frame(frame);
}

static SEXP call_gehan_test(SEXP cohort) {
  censtau_frame* frame = NULL;
  SEXP data = PROTECT(open_cohort(cohort));
  close_cohort(data, censtau_gehan_test(R_ExternalPtrAddr(data), 0, &frame));
  return take_frame(frame);
}

static SEXP call_interval(SEXP result, SEXP level) {
  const censtau_result plain = to_plain(result);
  double low = 0, high = 0;
  check(censtau_interval(&plain, Rf_asReal(level), &low, &high));
  SEXP ends = Rf_allocVector(REALSXP, 2);
  REAL(ends)[0] = ISNAN(low) ? NA_REAL : low;
  REAL(ends)[1] = ISNAN(high) ? NA_REAL : high;
  return ends;
}

static SEXP call_compare(SEXP results) {
  const R_xlen_t count = Rf_xlength(results);
  censtau_result* plain = (censtau_result*)R_alloc(count, sizeof(censtau_result));
  for (R_xlen_t i = 0; i < count; ++i) plain[i] = to_plain(VECTOR_ELT(results, i));
  censtau_frame* frame = NULL;
  check(censtau_compare_groups(plain, count, &frame));
  return take_frame(frame);
}

static SEXP call_simulate(SEXP list, SEXP run) {
  const censtau_scenario scenario = read_scenario(list);
  censtau_frame* frame = NULL;
  check(censtau_simulate(&scenario, whole_number("run", run, 0x1p53), &frame));
  return take_frame(frame);
}

static SEXP call_study_runs(SEXP list, SEXP run, SEXP runs, SEXP methods) {
  const censtau_scenario scenario = read_scenario(list);
  const censtau_options options = read_options(list);
  const censtau_execution execution = read_execution(list);
  const R_xlen_t count = Rf_xlength(methods);
  const char** names = texts_of(methods);
  int32_t* chosen = (int32_t*)R_alloc(count, sizeof(int32_t));
  for (R_xlen_t m = 0; m < count; ++m)
    chosen[m] = enumerator(CENSTAU_ENUM_METHOD, "a method", names[m]);
  censtau_frame* frame = NULL;
  check(censtau_study_runs(&scenario, whole_number("run", run, 0x1p53),
                           whole_number("runs", runs, 0x1p53), chosen, count, &options, &execution,
                           &frame));
  return take_frame(frame);
}

static SEXP call_study_summary(SEXP runs, SEXP truth, SEXP list) {
  censtau_frame* frame = NULL;
  check(censtau_study_summary(
      Rf_xlength(element(runs, "method")), texts_of(element(runs, "method")),
      REAL(element(runs, "estimate")), REAL(element(runs, "se")), REAL(element(runs, "ci_low")),
      REAL(element(runs, "ci_high")), REAL(element(runs, "p_value")),
      texts_of(element(runs, "warnings")), Rf_asReal(truth), 1 - read_options(list).level, &frame));
  return take_frame(frame);
}

static SEXP call_devices(void) {
  size_t count = 0;
  check(censtau_device_count(&count));
  SEXP all = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)count));
  const char* names[] = {"backend", "device", "usable", "description", ""};
  for (size_t i = 0; i < count; ++i) {
    censtau_device device = {.size = sizeof device};
    check(censtau_device_get(i, &device));
    SEXP row = SET_VECTOR_ELT(all, (R_xlen_t)i, Rf_mkNamed(VECSXP, names));
    SET_VECTOR_ELT(row, 0, Rf_mkString(censtau_name(CENSTAU_ENUM_BACKEND, device.backend)));
    SET_VECTOR_ELT(row, 1, Rf_ScalarInteger(device.index));
    SET_VECTOR_ELT(row, 2, Rf_ScalarLogical(device.usable != 0));
    SET_VECTOR_ELT(row, 3, Rf_mkString(device.description));
  }
  UNPROTECT(1);
  return all;
}

#define ENTRY(name, arguments) \
  { #name, (DL_FUNC)(void (*)(void))(name), arguments }

void R_init_censtau(DllInfo* library) {
  static const R_CallMethodDef entries[] = {
      ENTRY(call_matrix, 2),        ENTRY(call_aft, 2),        ENTRY(call_npmle, 2),
      ENTRY(call_local, 4),         ENTRY(call_gehan_test, 1), ENTRY(call_interval, 2),
      ENTRY(call_compare, 1),       ENTRY(call_simulate, 2),   ENTRY(call_study_runs, 4),
      ENTRY(call_study_summary, 3), ENTRY(call_devices, 0),    {NULL, NULL, 0}};
  R_registerRoutines(library, NULL, entries, NULL, NULL);
  R_useDynamicSymbols(library, FALSE);
}
