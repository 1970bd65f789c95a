/* The table of estimators, and one call that runs any of them by name. docs/reference.md lists
 * them. Options that come later than a struct are reached only in this way. */
#ifndef CENSTAU_C_ESTIMATORS_H
#define CENSTAU_C_ESTIMATORS_H

#include <censtau/c/data.h>
#include <censtau/c/execution.h>
#include <censtau/c/results.h>

#ifdef __cplusplus
extern "C" {
#endif

/* An option's value: as text, the way that the command takes it, or else as numbers. A switch is
 * "true" or "false". In a name, "-" and "_" are the same, and it may begin with "--". A list of any
 * length may be given in several parts. */
typedef struct censtau_setting {
  const char* name;
  const char* text; /* NULL to give numbers */
  const double* numbers;
  size_t count;
} censtau_setting;

/* Runs an estimator on all of the data: its times are the estimator's in order, and any covariates
 * are used. `data` is NULL for one that takes none. One of `results` and `frame` gets the answer,
 * and the other NULL. Settings override `execution`. */
CENSTAU_API censtau_status censtau_estimate(const char* estimator, const censtau_data* data,
                                            const censtau_setting* settings, size_t count,
                                            const censtau_execution* execution,
                                            censtau_results** results, censtau_frame** frame);

/* Checks each setting by itself. The details hold every option's value or default, as text. */
CENSTAU_API censtau_status censtau_settle(const char* estimator, const censtau_setting* settings,
                                          size_t count, censtau_frame** frame);

/* A row for each estimator, all text: name, kind, title, summary, source, answer, caption, shown,
 * example and pieces. The kinds association and coefficients give results; square, test, surface,
 * distribution, path, cohort and study give a frame; a piece is a scheduler's part of another. */
CENSTAU_API censtau_status censtau_estimators(censtau_frame** frame);

/* A row for each of an estimator's inputs, its table's settings and its options, all text: name,
 * role ("required" or "optional" for an input, "reading" or "option"), type, group, help,
 * placeholder, default, otherwise (the default in words), choices and lengths. The last two have
 * commas between their values.
 *
 * An input's type is time, times, against, covariates, columns, groups, weights, frequencies,
 * clusters, strata, lower, upper or probabilities. A setting's is switch, choice, text, or texts if
 * it may be repeated. An option's is switch, count, number, choice, counts, numbers, choices or
 * points. */
CENSTAU_API censtau_status censtau_parameters(const char* estimator, censtau_frame** frame);

/* A row for each method of association in each design, in order of preference, all text: design,
 * design_summary, name, summary, source, estimand, measures, errors (the default first) and
 * options. */
CENSTAU_API censtau_status censtau_methods(censtau_frame** frame);

#ifdef __cplusplus
}
#endif

#endif
