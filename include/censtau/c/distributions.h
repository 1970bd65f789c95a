/* Distributions, local association and comparisons of groups. */
#ifndef CENSTAU_C_DISTRIBUTIONS_H
#define CENSTAU_C_DISTRIBUTIONS_H

#include <censtau/c/data.h>
#include <censtau/c/execution.h>
#include <censtau/c/options.h>
#include <censtau/c/results.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The nonparametric maximum-likelihood estimate, for data without groups. Its details hold
 * log_likelihood and optimality_gap.
 *
 * In the parallel design it is the joint distribution, as x_left, x_right, y_left, y_right and
 * mass; or, where x and y are the same time, that time's, as x_left, x_right and mass.
 *
 * In the serial design it is De Gruttola and Lagakos's margins, as margin ("first" or "gap"), time
 * and mass; an infinite time is after all follow-up.
 *
 * In the truncated design it is the product-limit estimate for y under delayed entry, as for one
 * time and with survival and at_risk. */
CENSTAU_API censtau_status censtau_npmle(const censtau_data* data, size_t x, size_t y,
                                         const censtau_options* options,
                                         const censtau_execution* execution, censtau_frame** frame);

/* The smooth fit at `count` points (at_x[i], at_y[i]), for each group; in the serial design at_y is
 * the gap. The columns are group (if there are groups), x, y; cross_ratio and local_tau, each with
 * _low and _high, which are NaN where subjects_nearby is below 5; and density, survival, density_x,
 * survival_x, density_y and survival_y. With `count` 0, the points are a grid over the data. */
CENSTAU_API censtau_status censtau_local(const censtau_data* data, size_t x, size_t y,
                                         const double* at_x, const double* at_y, size_t count,
                                         const censtau_options* options,
                                         const censtau_execution* execution, censtau_frame** frame);

/* For each pair of times or term in results with groups, Wald's test that the groups are equal: x,
 * y, statistic, degrees_of_freedom, p_value, and p_holm, adjusted for the number of rows. `results`
 * is an array of all that one call gave, in order; its pointers to numbers are not read. */
CENSTAU_API censtau_status censtau_compare_groups(const censtau_result* results, size_t count,
                                                  censtau_frame** frame);

/* A result's names and warnings. `group` is NULL without groups, and `y` if `x` is a model's term.
 */
typedef struct censtau_warned {
  const char* group;
  const char* x;
  const char* y;
  size_t count;
  const char* const* codes;
  const char* const* messages;
} censtau_warned;

/* For all the results of one call, in order, a row for each cause of their warnings: code, message,
 * and where, which names the results that it touches and is empty if that is all of them. Finished
 * messages can only be counted; censtau_answer_show merges their figures too. */
CENSTAU_API censtau_status censtau_warning_causes(const censtau_warned* results, size_t count,
                                                  censtau_frame** frame);

#ifdef __cplusplus
}
#endif

#endif
