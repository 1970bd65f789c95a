/* From the list that new_cohort() makes and checks to a censtau_data. */
#include "glue.h"

static void release_data(void* data) { censtau_data_free(data); }

SEXP open_cohort(SEXP list) {
  const size_t subjects = (size_t)Rf_asReal(element(list, "subjects"));
  censtau_data* data = NULL;
  check(censtau_data_create(subjects, &data));
  SEXP owner = PROTECT(own(data, release_data));

  SEXP times = element(list, "times");
  for (R_xlen_t t = 0; t < Rf_xlength(times); ++t) {
    SEXP time = VECTOR_ELT(times, t);
    const char* name = text_of(element(time, "name"));
    const double* left = REAL(element(time, "left"));
    const double* right = REAL(element(time, "right"));
    const int closed = Rf_asLogical(element(time, "closed"));
    SEXP ends = element(time, "ends");
    check(ends != R_NilValue ? censtau_data_add_ends(data, name, left, right, RAW(ends), closed)
                             : censtau_data_add_intervals(data, name, left, right, closed));
  }

  SEXP covariates = element(list, "covariates");
  const char** names = texts_of(Rf_getAttrib(covariates, R_NamesSymbol));
  for (R_xlen_t c = 0; c < Rf_xlength(covariates); ++c)
    check(censtau_data_add_covariate(data, names[c], REAL(VECTOR_ELT(covariates, c))));

  SEXP column = element(list, "weights");
  if (column != R_NilValue) check(censtau_data_set_weights(data, "weights", REAL(column)));
  column = element(list, "probabilities");
  if (column != R_NilValue)
    check(censtau_data_set_probabilities(data, "probabilities", REAL(column)));
  column = element(list, "by");
  if (column != R_NilValue) {
    SEXP labels = Rf_getAttrib(column, Rf_install("labels"));
    check(censtau_data_set_groups(data, INTEGER(column), texts_of(labels), Rf_xlength(labels)));
  }
  column = element(list, "cluster");
  if (column != R_NilValue) {
    int64_t* ids = (int64_t*)R_alloc(subjects, sizeof(int64_t));
    for (size_t i = 0; i < subjects; ++i) ids[i] = INTEGER(column)[i];
    check(censtau_data_set_clusters(data, ids));
  }
  UNPROTECT(1);
  return owner;
}
