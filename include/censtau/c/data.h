/* Cohorts. */
#ifndef CENSTAU_C_DATA_H
#define CENSTAU_C_DATA_H

#include <censtau/c/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A cohort: event times of the same subjects, numbered from 0 in the order they are added.
 * Arrays of double are borrowed and must stay unchanged until censtau_data_free; everything else is
 * copied. Each array holds one value a subject. */
typedef struct censtau_data censtau_data;

CENSTAU_API censtau_status censtau_data_create(size_t subjects, censtau_data** data);
CENSTAU_API void censtau_data_free(censtau_data* data);

/* Exact times. NaN is a missing time, which leaves the subject out of pairs that use this time. */
CENSTAU_API censtau_status censtau_data_add_exact(censtau_data* data, const char* name,
                                                  const double* time);

/* Times known to lie in (left, right], or in [left, right] if `closed` is not 0. Equal ends are an
 * exact time. An infinite or NaN end is open; with both ends open the time is missing. */
CENSTAU_API censtau_status censtau_data_add_intervals(censtau_data* data, const char* name,
                                                      const double* left, const double* right,
                                                      int32_t closed);

/* These flags say whether a time may equal each end. With neither, it is in (left, right]. */
typedef enum censtau_ends {
  CENSTAU_LEFT_CLOSED = 1, /* at least `left`, as in ">=12" */
  CENSTAU_RIGHT_STRICT = 2 /* below `right`, as in "<0.25": it comes before an exact 0.25 */
} censtau_ends;

/* Adds intervals, with a sum of censtau_ends for each subject. If `discrete` is not 0, time moves
 * in whole units, as it does for closed intervals. */
CENSTAU_API censtau_status censtau_data_add_ends(censtau_data* data, const char* name,
                                                 const double* left, const double* right,
                                                 const uint8_t* ends, int32_t discrete);

/* Right-censored times: `event` is 1 where the event was seen at `time`, and 0 where it comes
 * later. NaN in either is a missing time. */
CENSTAU_API censtau_status censtau_data_add_events(censtau_data* data, const char* name,
                                                   const double* time, const double* event);

/* Sampling weights: a pair counts with the product of its subjects' weights. Their scale does not
 * matter, and they do not stand for repeated rows. A weight of 0 or NaN leaves the subject out. */
CENSTAU_API censtau_status censtau_data_set_weights(censtau_data* data, const char* name,
                                                    const double* weights);

/* Frequency weights: a row with the count k gives what k equal rows would. */
CENSTAU_API censtau_status censtau_data_set_counts(censtau_data* data, const char* name,
                                                   const double* counts);

/* Subjects with the same id are dependent: standard errors drop or resample whole clusters. */
CENSTAU_API censtau_status censtau_data_set_clusters(censtau_data* data, const int64_t* ids);

/* For the method "km": each subject's probability of having had the second event, given its first
 * and total times, in place of the indicator. It may be NaN where there is no first event. */
CENSTAU_API censtau_status censtau_data_set_probabilities(censtau_data* data, const char* name,
                                                          const double* probabilities);

/* Covariates, for regression and for adjusted associations. NaN, or a level of -1, leaves the
 * subject out. A factor becomes an indicator, named "name=label", for each label but the reference.
 */
CENSTAU_API censtau_status censtau_data_add_covariate(censtau_data* data, const char* name,
                                                      const double* values);
CENSTAU_API censtau_status censtau_data_add_factor(censtau_data* data, const char* name,
                                                   const int32_t* level, const char* const* labels,
                                                   size_t label_count, int32_t reference);

/* Analyses each group apart. `group` holds indices into `labels`, or -1 to leave a subject out. */
CENSTAU_API censtau_status censtau_data_set_groups(censtau_data* data, const int32_t* group,
                                                   const char* const* labels, size_t label_count);

#ifdef __cplusplus
}
#endif

#endif
