/* Tau and rho, whole or in pieces. */
#ifndef CENSTAU_C_ASSOCIATION_H
#define CENSTAU_C_ASSOCIATION_H

#include <censtau/c/data.h>
#include <censtau/c/execution.h>
#include <censtau/c/options.h>
#include <censtau/c/results.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The association of times x and y: one result a group. */
CENSTAU_API censtau_status censtau_tau(const censtau_data* data, size_t x, size_t y,
                                       const censtau_options* options,
                                       const censtau_execution* execution,
                                       censtau_results** results);

/* Every pair of the data's times, by one method: within each group (0, 1), (0, 2), ..., (1, 2), ...
 * A pair whose estimate is undefined gets NaN and a warning, and the others are unaffected. */
CENSTAU_API censtau_status censtau_matrix(const censtau_data* data, const censtau_options* options,
                                          const censtau_execution* execution,
                                          censtau_results** results);

typedef enum censtau_score {
  CENSTAU_SCORE_DISCORDANT = -1,
  CENSTAU_SCORE_TIED = 0, /* the same exact time in x or in y; also the diagonal */
  CENSTAU_SCORE_CONCORDANT = 1,
  CENSTAU_SCORE_UNORDERED = 2
} censtau_score;

/* A tile of the subjects x subjects matrix of censtau_score, row by row, into rows * columns bytes.
 * The whole matrix is the tile at (0, 0) with every row and column. */
CENSTAU_API censtau_status censtau_concordance_tile(const censtau_data* data, size_t x, size_t y,
                                                    const censtau_execution* execution,
                                                    size_t first_row, size_t rows,
                                                    size_t first_column, size_t columns,
                                                    int8_t* scores);

/* The functions below compute an answer in pieces. Each piece is the same wherever and in whatever
 * range it is computed, so a scheduler can spread them and get what one call would. The same holds
 * for censtau_study_runs. */

typedef struct censtau_plan {
  size_t size;         /* set by the caller to sizeof(censtau_plan) */
  size_t cells;        /* how many results censtau_matrix gives */
  uint64_t replicates; /* of each one's bootstrap; 0 if there is none that can be spread */
} censtau_plan;

/* Checks the options against the data, and estimates nothing. */
CENSTAU_API censtau_status censtau_matrix_plan(const censtau_data* data,
                                               const censtau_options* options, censtau_plan* plan);

/* Computes results number `first` to `first + count - 1` of censtau_matrix. */
CENSTAU_API censtau_status censtau_matrix_cells(const censtau_data* data, size_t first,
                                                size_t count, const censtau_options* options,
                                                const censtau_execution* execution,
                                                censtau_results** results);

/* Bootstrap estimates number `first` to `first + count - 1`: `count` values for each group in turn.
 * NaN marks a resample on which the estimator is undefined. */
CENSTAU_API censtau_status censtau_replicates(const censtau_data* data, size_t x, size_t y,
                                              const censtau_options* options,
                                              const censtau_execution* execution, uint64_t first,
                                              size_t count, double* estimates);

/* Gives what censtau_tau does, from bootstrap estimates that are already computed. `estimates`
 * holds `length` values in all, one group's after another. */
CENSTAU_API censtau_status censtau_tau_from_replicates(const censtau_data* data, size_t x, size_t y,
                                                       const double* estimates, size_t length,
                                                       const censtau_options* options,
                                                       const censtau_execution* execution,
                                                       censtau_results** results);

#ifdef __cplusplus
}
#endif

#endif
