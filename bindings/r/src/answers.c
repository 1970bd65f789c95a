/* Converts the library's answers to R's lists, with NA for what is undefined. */
#include <string.h>

#include "glue.h"

/* A named list in the making, which holds one place on the protection stack. */
typedef struct {
  SEXP values;
  R_xlen_t used;
} List;

static List start_list(size_t room) {
  List list = {PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)room)), 0};
  Rf_setAttrib(list.values, R_NamesSymbol, PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)room)));
  UNPROTECT(1);
  return list;
}

static void put(List* list, const char* name, SEXP value) {
  SET_VECTOR_ELT(list->values, list->used, value);
  SET_STRING_ELT(Rf_getAttrib(list->values, R_NamesSymbol), list->used++,
                 Rf_mkCharCE(name, CE_UTF8));
}

static SEXP finish_list(const List* list) {
  SEXP result = Rf_xlengthgets(list->values, list->used);
  UNPROTECT(1);
  return result;
}

static SEXP numbers(const double* values, size_t count) {
  SEXP result = Rf_allocVector(REALSXP, (R_xlen_t)count);
  for (size_t i = 0; i < count; ++i) REAL(result)[i] = ISNAN(values[i]) ? NA_REAL : values[i];
  return result;
}

static SEXP one_number(double value) { return numbers(&value, 1); }

static SEXP strings(const char* const* texts, size_t count) {
  SEXP result = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
  for (size_t i = 0; i < count; ++i)
    SET_STRING_ELT(result, (R_xlen_t)i, texts[i] ? Rf_mkCharCE(texts[i], CE_UTF8) : NA_STRING);
  UNPROTECT(1);
  return result;
}

static SEXP one_string(const char* text) { return strings(&text, 1); }

static SEXP four_counts(uint64_t a, uint64_t b, uint64_t c, uint64_t d) {
  const double counts[] = {(double)a, (double)b, (double)c, (double)d};
  return numbers(counts, 4);
}

static SEXP censoring(censtau_censoring_counts counts) {
  return four_counts(counts.exact, counts.left, counts.interval, counts.right);
}

/* This and put_findings read `frame` if it is not NULL, and otherwise result number `index`. */
static SEXP warning_parts(const censtau_frame* frame, const censtau_results* results, size_t index,
                          size_t warning) {
  const char* name = "";
  const char* text = NULL;
  double number = 0;
  List list = start_list(1);
  for (size_t part = 0;; ++part) {
    check(frame
              ? censtau_frame_warning_part(frame, warning, part, &name, &number, &text)
              : censtau_results_warning_part(results, index, warning, part, &name, &number, &text));
    if (name == NULL) return finish_list(&list);
    list.values = Rf_xlengthgets(list.values, list.used + 1);
    UNPROTECT(1);
    PROTECT(list.values);
    put(&list, name, text ? one_string(text) : Rf_ScalarReal(number));
  }
}

static void put_findings(List* into, const censtau_frame* frame, const censtau_results* results,
                         size_t index, size_t warnings, size_t details) {
  const char* name = NULL;
  const char* text = NULL;
  List list = start_list(warnings);
  for (size_t i = 0; i < warnings; ++i) {
    check(frame ? censtau_frame_warning(frame, i, &name, &text)
                : censtau_results_warning(results, index, i, &name, &text));
    put(&list, name, one_string(text));
  }
  put(into, "warnings", finish_list(&list));
  list = start_list(warnings);
  for (size_t i = 0; i < warnings; ++i) put(&list, "", warning_parts(frame, results, index, i));
  put(into, "warning_parts", finish_list(&list));
  list = start_list(details);
  for (size_t i = 0; i < details; ++i) {
    double number = 0;
    check(frame ? censtau_frame_detail(frame, i, &name, &number, &text)
                : censtau_results_detail(results, index, i, &name, &number, &text));
    put(&list, name, text ? one_string(text) : one_number(number));
  }
  put(into, "details", finish_list(&list));
}

static SEXP read_result(const censtau_results* results, size_t index) {
  censtau_result r = {.size = sizeof r};
  check(censtau_results_get(results, index, &r));
  List list = start_list(32);
  put(&list, "group", one_string(r.group));
  put(&list, "x", one_string(r.x));
  put(&list, "y", one_string(r.y));
  put(&list, "estimand", one_string(r.estimand));
  put(&list, "design", one_string(censtau_name(CENSTAU_ENUM_DESIGN, r.design)));
  put(&list, "method", one_string(censtau_name(CENSTAU_ENUM_METHOD, r.method)));
  put(&list, "measure", one_string(censtau_name(CENSTAU_ENUM_MEASURE, r.measure)));
  put(&list, "se_method", one_string(censtau_name(CENSTAU_ENUM_SE, r.se_method)));
  put(&list, "backend", one_string(censtau_name(CENSTAU_ENUM_BACKEND, r.backend)));
  put(&list, "role", one_string(r.role));
  put(&list, "scale", one_string(r.scale));
  put(&list, "n", one_number((double)r.n));
  put(&list, "n_omitted", one_number((double)r.n_omitted));
  put(&list, "estimate", one_number(r.estimate));
  put(&list, "se", one_number(r.se));
  put(&list, "level", one_number(r.level));
  put(&list, "ci_low", one_number(r.ci_low));
  put(&list, "ci_high", one_number(r.ci_high));
  put(&list, "p_value", one_number(r.p_value));
  put(&list, "degrees_of_freedom", one_number(r.degrees_of_freedom));
  put(&list, "clusters_span_groups", Rf_ScalarLogical(r.clusters_span_groups != 0));
  put(&list, "censoring_x", censoring(r.censoring_x));
  put(&list, "censoring_y", censoring(r.censoring_y));
  put(&list, "pairs",
      r.has_pairs
          ? four_counts(r.pairs.concordant, r.pairs.discordant, r.pairs.tied, r.pairs.unordered)
          : numbers(NULL, 0));
  put(&list, "replicates", numbers(r.replicates, r.replicate_count));
  put(&list, "covariance", numbers(r.covariance, r.covariance_count));
  put(&list, "profile", numbers(r.profile, r.profile_count));
  put_findings(&list, NULL, results, index, r.warning_count, r.detail_count);
  return finish_list(&list);
}

static void release_results(void* results) { censtau_results_free(results); }
static void release_frame(void* frame) { censtau_frame_free(frame); }

SEXP take_results(censtau_results* results) {
  SEXP owner = PROTECT(new_owner(results, release_results));
  SEXP list = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)censtau_results_count(results)));
  for (R_xlen_t i = 0; i < Rf_xlength(list); ++i) SET_VECTOR_ELT(list, i, read_result(results, i));
  release_now(owner);
  UNPROTECT(2);
  return list;
}

SEXP take_frame(censtau_frame* frame) {
  SEXP owner = PROTECT(new_owner(frame, release_frame));
  size_t rows = 0, count = 0, warnings = 0, details = 0;
  check(censtau_frame_shape(frame, &rows, &count, &warnings, &details));
  List answer = start_list(4);
  List columns = start_list(count);
  for (size_t c = 0; c < count; ++c) {
    const char* name = NULL;
    const double* values = NULL;
    const char* const* texts = NULL;
    check(censtau_frame_column(frame, c, &name, &values, &texts));
    put(&columns, name, texts ? strings(texts, rows) : numbers(values, rows));
  }
  put(&answer, "columns", finish_list(&columns));
  put_findings(&answer, frame, NULL, 0, warnings, details);
  release_now(owner);
  SEXP result = finish_list(&answer);
  UNPROTECT(1);
  return result;
}

/* A name that the enumeration lacks gives 0. */
static int32_t value_named(censtau_enumeration enumeration, SEXP result, const char* field) {
  const char* name = text_of(element(result, field));
  for (int32_t value = 0; censtau_name(enumeration, value) != NULL; ++value) {
    if (strcmp(censtau_name(enumeration, value), name) == 0) return value;
  }
  return 0;
}

/* Counts that are missing, as the pairs of some methods are, are 0. */
static uint64_t count_at(SEXP result, const char* field, R_xlen_t place) {
  SEXP counts = element(result, field);
  return place < Rf_xlength(counts) && REAL(counts)[place] > 0 ? (uint64_t)REAL(counts)[place] : 0;
}

#define FOUR_COUNTS(field)                                                              \
  {                                                                                     \
    count_at(result, field, 0), count_at(result, field, 1), count_at(result, field, 2), \
        count_at(result, field, 3)                                                      \
  }

censtau_result to_plain(SEXP result) {
  SEXP group = element(result, "group");
  SEXP replicates = element(result, "replicates");
  SEXP profile = element(result, "profile");
  SEXP covariance = element(result, "covariance");
  return (censtau_result){
      .size = sizeof(censtau_result),
      .group = Rf_asChar(group) == NA_STRING ? NULL : text_of(group),
      .x = text_of(element(result, "x")),
      .y = text_of(element(result, "y")),
      .estimand = text_of(element(result, "estimand")),
      .design = value_named(CENSTAU_ENUM_DESIGN, result, "design"),
      .method = value_named(CENSTAU_ENUM_METHOD, result, "method"),
      .measure = value_named(CENSTAU_ENUM_MEASURE, result, "measure"),
      .se_method = value_named(CENSTAU_ENUM_SE, result, "se_method"),
      .backend = value_named(CENSTAU_ENUM_BACKEND, result, "backend"),
      .n = count_at(result, "n", 0),
      .level = Rf_asReal(element(result, "level")),
      .ci_high = Rf_asReal(element(result, "ci_high")),
      .p_value = Rf_asReal(element(result, "p_value")),
      .censoring_x = FOUR_COUNTS("censoring_x"),
      .censoring_y = FOUR_COUNTS("censoring_y"),
      .has_pairs = !ISNAN(Rf_asReal(element(result, "pairs"))),
      .pairs = FOUR_COUNTS("pairs"),
      .estimate = Rf_asReal(element(result, "estimate")),
      .se = Rf_asReal(element(result, "se")),
      .ci_low = Rf_asReal(element(result, "ci_low")),
      .profile_count = Rf_xlength(profile),
      .profile = Rf_isReal(profile) ? REAL(profile) : NULL,
      .replicate_count = Rf_xlength(replicates),
      .replicates = REAL(replicates),
      .covariance_count = Rf_isReal(covariance) ? Rf_xlength(covariance) : 0,
      .covariance = Rf_isReal(covariance) ? REAL(covariance) : NULL,
      .degrees_of_freedom = Rf_asReal(element(result, "degrees_of_freedom")),
      .clusters_span_groups = Rf_asLogical(element(result, "clusters_span_groups"))};
}
