/* What the R code calls. */
#include <R_ext/Rdynload.h>

#include "glue.h"

static SEXP look_for_interrupt(void* unused) {
  (void)unused;
  R_CheckUserInterrupt();
  return R_NilValue;
}

static SEXP keep_condition(SEXP condition, void* kept) {
  return SET_VECTOR_ELT(kept, 0, condition);
}

/* The same check raises the error of a time limit. */
static void catch_interrupt(void* kept) {
  SEXP classes = PROTECT(Rf_allocVector(STRSXP, 2));
  SET_STRING_ELT(classes, 0, Rf_mkChar("interrupt"));
  SET_STRING_ELT(classes, 1, Rf_mkChar("error"));
  R_tryCatch(look_for_interrupt, NULL, classes, keep_condition, kept, NULL, NULL);
  UNPROTECT(1);
}

/* At the top level, so that R does not jump out over the library's threads. `kept` is a list, which
 * gets the condition to signal once they have stopped. */
static int interrupted(double fraction, void* kept) {
  (void)fraction;
  return VECTOR_ELT(kept, 0) != R_NilValue || !R_ToplevelExec(catch_interrupt, kept) ||
         VECTOR_ELT(kept, 0) != R_NilValue;
}

/* From a named list, each of whose elements is one string or doubles. */
static const censtau_setting* settings_of(SEXP list) {
  const char** names = texts_of(Rf_getAttrib(list, R_NamesSymbol));
  censtau_setting* settings = (censtau_setting*)R_alloc(Rf_xlength(list), sizeof(censtau_setting));
  for (R_xlen_t i = 0; i < Rf_xlength(list); ++i) {
    SEXP value = VECTOR_ELT(list, i);
    settings[i] = Rf_isString(value)
                      ? (censtau_setting){names[i], text_of(value), NULL, 0}
                      : (censtau_setting){names[i], NULL, REAL(value), Rf_xlength(value)};
  }
  return settings;
}

/* Results come as a list without names, and a frame as one with them. `cohort` may be NULL. */
static SEXP call_estimate(SEXP estimator, SEXP cohort, SEXP settings) {
  censtau_execution execution;
  censtau_execution_init(&execution, sizeof execution);
  execution.progress = interrupted;
  SEXP kept = PROTECT(Rf_allocVector(VECSXP, 1));
  execution.user_data = kept;
  censtau_results* results = NULL;
  censtau_frame* frame = NULL;
  SEXP owner = PROTECT(cohort == R_NilValue ? R_NilValue : open_cohort(cohort));
  const censtau_status status =
      censtau_estimate(text_of(estimator), owner == R_NilValue ? NULL : R_ExternalPtrAddr(owner),
                       settings_of(settings), Rf_xlength(settings), &execution, &results, &frame);
  if (owner != R_NilValue) release_now(owner);
  check_cancelled(status, VECTOR_ELT(kept, 0));
  UNPROTECT(2);
  return frame != NULL ? take_frame(frame) : take_results(results);
}

static SEXP call_estimators(void) {
  censtau_frame* frame = NULL;
  check(censtau_estimators(&frame));
  return take_frame(frame);
}

static SEXP call_parameters(SEXP estimator) {
  censtau_frame* frame = NULL;
  check(censtau_parameters(text_of(estimator), &frame));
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
      ENTRY(call_estimate, 3),      ENTRY(call_estimators, 0), ENTRY(call_parameters, 1),
      ENTRY(call_table_columns, 2), ENTRY(call_rows, 2),       ENTRY(call_interval, 2),
      ENTRY(call_compare, 1),       ENTRY(call_devices, 0),    {NULL, NULL, 0}};
  R_registerRoutines(library, NULL, entries, NULL, NULL);
  R_useDynamicSymbols(library, FALSE);
}
