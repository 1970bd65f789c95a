/* Simulated cohorts, and studies of many. */
#ifndef CENSTAU_C_SIMULATION_H
#define CENSTAU_C_SIMULATION_H

#include <censtau/c/data.h>
#include <censtau/c/execution.h>
#include <censtau/c/options.h>
#include <censtau/c/results.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum censtau_copula {
  CENSTAU_COPULA_CLAYTON = 0, /* joins the survival functions, as a gamma frailty does */
  CENSTAU_COPULA_FRANK = 1,
  CENSTAU_COPULA_GUMBEL = 2,
  CENSTAU_COPULA_GAUSSIAN = 3,
  CENSTAU_COPULA_STUDENT = 4,    /* with 3 degrees of freedom */
  CENSTAU_COPULA_MIXTURE = 5,    /* two Gaussian components, apart in both coordinates */
  CENSTAU_COPULA_CLAYTON_CDF = 6 /* joins the distribution functions, so early times agree most */
} censtau_copula;

typedef enum censtau_margins {
  CENSTAU_MARGINS_EXPONENTIAL = 0,
  CENSTAU_MARGINS_LOGNORMAL = 1,
  CENSTAU_MARGINS_LOGLOGISTIC = 2,
  CENSTAU_MARGINS_LOGSTUDENT = 3, /* with 3 degrees of freedom */
  CENSTAU_MARGINS_BIMODAL = 4     /* a mixture of two log-normals */
} censtau_margins;

/* A way to generate cohorts; docs/command-line.md describes each part. */
typedef struct censtau_scenario {
  size_t size;       /* set by censtau_scenario_init */
  uint64_t subjects; /* 200 */
  int32_t design;    /* censtau_design; parallel */
  int32_t copula;    /* censtau_copula; Clayton */
  int32_t margins;   /* censtau_margins; unit exponential */
  int32_t censoring; /* censtau_censoring; one drop-out time for both. Under general, the two have a
                        Gaussian copula with tau 0.5 */
  double tau;        /* 0.5 */
  double censored;   /* the share of y's times that exponential drop-out comes before; 0 */
  double follow_up;  /* if above 0, drop-out is also no later than a uniform time up to this */
  double visit_gap;  /* if above 0, times are seen only at visits this far apart on average */
  double first_visit; /* the mean time of the first visit; visit_gap if 0 */
  uint64_t visits;    /* how many there are at most; 0 for no limit */
  double y_factor;    /* multiplies y, or the gap; 1 */
  double effect;      /* of two covariates on both log times; if 0, there are none */
  uint64_t seed;
  double
      lost_early; /* the share of subjects with one time lost at a uniform part of its follow-up */
} censtau_scenario;

CENSTAU_API void censtau_scenario_init(censtau_scenario* scenario, size_t size);

/* Cohort number `run` of the scenario: x_left, x_right, y_left, y_right, and with an effect the
 * covariates treated and score. */
CENSTAU_API censtau_status censtau_simulate(const censtau_scenario* scenario, uint64_t run,
                                            censtau_frame** frame);

/* Analyses cohorts `first` to `first + count - 1` by each of the methods, with `options` otherwise.
 * One row a run and method: run, method, estimate, se, ci_low, ci_high, p_value and warnings. The
 * detail "truth" is what they should estimate; for the method "gehan", the effect of treated. The
 * detail "backend" is the one that ran. */
CENSTAU_API censtau_status censtau_study_runs(const censtau_scenario* scenario, uint64_t first,
                                              size_t count, const int32_t* methods,
                                              size_t method_count, const censtau_options* options,
                                              const censtau_execution* execution,
                                              censtau_frame** frame);

/* Summarises one method's runs, given as columns, in one row: method, runs, undefined, truth, mean;
 * bias, sd, mean_se, mse, coverage and rejection, each with its Monte Carlo error in a column
 * ending in _mc; warned, each warning's code and count; and largest_se. A run rejects if its
 * p-value is below `alpha`. */
CENSTAU_API censtau_status censtau_study_summary(size_t count, const char* const* method,
                                                 const double* estimate, const double* se,
                                                 const double* ci_low, const double* ci_high,
                                                 const double* p_value, const char* const* warnings,
                                                 double truth, double alpha, censtau_frame** frame);

#ifdef __cplusplus
}
#endif

#endif
