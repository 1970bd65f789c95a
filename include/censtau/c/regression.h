/* Gehan's rank regression and test. */
#ifndef CENSTAU_C_REGRESSION_H
#define CENSTAU_C_REGRESSION_H

#include <censtau/c/data.h>
#include <censtau/c/execution.h>
#include <censtau/c/options.h>
#include <censtau/c/results.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct censtau_aft_options {
  size_t size;         /* set by censtau_aft_options_init */
  int32_t se;          /* censtau_se: the sandwich (auto), the multiplier bootstrap, or none */
  int32_t identity;    /* not 0 to model the time itself, and not its logarithm */
  double level;        /* 0.95 */
  uint64_t replicates; /* of the bootstrap; 0, the default, means 500 */
  uint64_t seed;
  int64_t inverse_cluster_size; /* not 0 to give every cluster the same weight */
} censtau_aft_options;

CENSTAU_API void censtau_aft_options_init(censtau_aft_options* options, size_t size);

/* The accelerated failure time model log T = x'b + error for time y, by Gehan's loss: for each
 * group, one result a covariate. Their details hold objective, optimality_gap and time_ratio. */
CENSTAU_API censtau_status censtau_aft(const censtau_data* data, size_t y,
                                       const censtau_aft_options* options,
                                       const censtau_execution* execution,
                                       censtau_results** results);

/* Gehan's loss on data prepared once, for callers with an optimiser or a penalty of their own. The
 * data must have no groups. A handle serves one thread at a time. */
typedef struct censtau_gehan censtau_gehan;

CENSTAU_API censtau_status censtau_gehan_create(const censtau_data* data, size_t y,
                                                const censtau_aft_options* options,
                                                const censtau_execution* execution,
                                                censtau_gehan** gehan);
CENSTAU_API size_t censtau_gehan_terms(const censtau_gehan* gehan);
/* For each of `count` vectors of coefficients, the loss and a subgradient. `weights` is NULL, or
 * holds for each vector a weight for each subject, which multiplies the data's own. The loss is
 * divided by the square of the total weight. */
CENSTAU_API censtau_status censtau_gehan_evaluate(censtau_gehan* gehan, size_t count,
                                                  const double* coefficients, const double* weights,
                                                  double* losses, double* subgradients);
CENSTAU_API void censtau_gehan_free(censtau_gehan* gehan);

/* Gehan's test that time y has one distribution in all the data's groups: group, n and mean_score,
 * which is above 0 in a group with later times. The details hold statistic, degrees_of_freedom and
 * p_value. */
CENSTAU_API censtau_status censtau_gehan_test(const censtau_data* data, size_t y,
                                              censtau_frame** frame);

#ifdef __cplusplus
}
#endif

#endif
