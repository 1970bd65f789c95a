/* Times as people write them in tables. The command, R and Python all read them through these. */
#ifndef CENSTAU_C_READING_H
#define CENSTAU_C_READING_H

#include <censtau/c/results.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Which of a table's columns a TIME means: "column", "left..right", "time:event",
 * "time:event=value", or a stem for "stem_left..stem_right". A name matches exactly, or else but
 * for case and spacing.
 *
 * The details are form ("column", "interval" or "event"), first, and where the form has them second
 * and event_value. A column is spelt as in `names`, or as in `time` if it is not there, which is
 * for the caller to refuse. A warning says that the reading may not be the one meant. The column
 * candidate holds every name that the text could mean, for finding a header. */
CENSTAU_API censtau_status censtau_time_columns(const char* time, const char* const* names,
                                                size_t count, censtau_frame** frame);

/* A column whose cells are text, numbers, or some of each. */
typedef struct censtau_cells {
  size_t size; /* set by the caller to sizeof(censtau_cells) */
  const char* name;
  size_t count;
  const char* const* texts; /* may be NULL, as may any one of them */
  const size_t* lengths;    /* of the texts; NULL if each ends in a 0 */
  const double* numbers; /* for the cells without text; NaN is missing, as all are if it is NULL */
  /* For a table with its own way to write numbers; may be NULL. Returns 0 if the text is no number,
   * and otherwise gives its value, or NaN for a missing one. */
  int (*read_number)(const char* text, size_t length, double* number, void* user_data);
  void* user_data;
} censtau_cells;

/* Reads exact times and values such as <0.25, >=12, 12+ and (6,7], into what censtau_data_add_ends
 * takes. Time is discrete if most of the intervals are closed. */
CENSTAU_API censtau_status censtau_read_times(const censtau_cells* cells, double* left,
                                              double* right, uint8_t* ends, int32_t* discrete);

/* The right ends that make intervals of right-censored times. A code is 1 or 0, yes or no, true or
 * false, or has a label, as in 1:DECEASED. If `event_value` is not NULL it marks an event, and any
 * other code a censoring. */
CENSTAU_API censtau_status censtau_read_events(const char* time_name, const double* time,
                                               const censtau_cells* codes, const char* event_value,
                                               double* right);

#ifdef __cplusplus
}
#endif

#endif
