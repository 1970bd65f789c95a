/* Times as people write them, read by the library. */
#include "glue.h"

/* `values` are text or doubles. */
static censtau_cells cells_of(SEXP name, SEXP values) {
  censtau_cells cells = {.size = sizeof cells, .name = text_of(name), .count = Rf_xlength(values)};
  if (!Rf_isString(values)) {
    cells.numbers = REAL(values);
    return cells;
  }
  const char** texts = texts_of(values);
  for (R_xlen_t i = 0; i < Rf_xlength(values); ++i) {
    if (STRING_ELT(values, i) == NA_STRING) texts[i] = NULL;
  }
  cells.texts = texts;
  return cells;
}

SEXP call_time_columns(SEXP time, SEXP names) {
  censtau_frame* frame = NULL;
  check(censtau_time_columns(text_of(time), texts_of(names), Rf_xlength(names), &frame));
  return take_frame(frame);
}

SEXP call_read_times(SEXP name, SEXP values) {
  const censtau_cells cells = cells_of(name, values);
  const char* parts[] = {"left", "right", "ends", "closed", ""};
  SEXP time = PROTECT(Rf_mkNamed(VECSXP, parts));
  SEXP left = SET_VECTOR_ELT(time, 0, Rf_allocVector(REALSXP, Rf_xlength(values)));
  SEXP right = SET_VECTOR_ELT(time, 1, Rf_allocVector(REALSXP, Rf_xlength(values)));
  SEXP ends = SET_VECTOR_ELT(time, 2, Rf_allocVector(RAWSXP, Rf_xlength(values)));
  int32_t discrete = 0;
  check(censtau_read_times(&cells, REAL(left), REAL(right), RAW(ends), &discrete));
  SET_VECTOR_ELT(time, 3, Rf_ScalarLogical(discrete));
  UNPROTECT(1);
  return time;
}

SEXP call_read_events(SEXP time_name, SEXP time, SEXP name, SEXP codes, SEXP event_value) {
  const censtau_cells cells = cells_of(name, codes);
  SEXP right = PROTECT(Rf_allocVector(REALSXP, Rf_xlength(time)));
  check(censtau_read_events(text_of(time_name), REAL(time), &cells,
                            event_value == R_NilValue ? NULL : text_of(event_value), REAL(right)));
  UNPROTECT(1);
  return right;
}
