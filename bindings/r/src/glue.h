/* Converts between R's objects and the C ABI's. Any of these functions may exit by an R error, so
 * whatever the library hands out is at once owned by an external pointer. */
#ifndef CENSTAU_R_GLUE_H
#define CENSTAU_R_GLUE_H

#define R_NO_REMAP
#include <R.h>
#include <Rinternals.h>
#include <censtau/censtau.h>

/* Signals an R condition, unless the status is CENSTAU_OK. */
void check(censtau_status status);
/* Does the same for a call that the condition `cause` may have cancelled. */
void check_cancelled(censtau_status status, SEXP cause);
/* Returns R_NilValue if the list has no element of that name. */
SEXP element(SEXP list, const char* name);
const char* text_of(SEXP string);
const char** texts_of(SEXP strings);
/* Returns an unprotected external pointer, whose finalizer calls `release` on the handle. */
SEXP new_owner(void* handle, void (*release)(void*));
void release_now(SEXP owner);

/* Returns the owner of a censtau_data, which borrows the list's vectors. */
SEXP open_cohort(SEXP list);
SEXP call_table_columns(SEXP names, SEXP settings);
SEXP call_table_times(SEXP names, SEXP settings);
SEXP call_rows(SEXP cohort, SEXP time);

/* These two copy an answer, and free it. */
SEXP take_results(censtau_results* results);
SEXP take_frame(censtau_frame* frame);
censtau_result to_plain(SEXP result);

#endif
