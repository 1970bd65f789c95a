/* censtau: Kendall's tau and its relatives for censored event times. The C ABI.
 *
 * Describe a cohort with censtau_data_*, call censtau_tau or censtau_matrix, and read the
 * censtau_results. Every function that can fail returns a censtau_status and leaves a message in
 * censtau_error_message(). Nothing prints, exits or throws. Calls may run in many threads at once,
 * on the same censtau_data too, as long as none of them changes it.
 *
 * Structs that may grow begin with their size, so a program keeps working with later libraries.
 * Enumerations are stored as int32_t and only ever gain values.
 */
#ifndef CENSTAU_CENSTAU_H
#define CENSTAU_CENSTAU_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define CENSTAU_API __attribute__((visibility("default")))
#else
#define CENSTAU_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Version and errors ---------------------------------------------------------------------- */

/* The loaded library's version, as "major.minor.patch". */
CENSTAU_API const char* censtau_version(void);

typedef enum censtau_status {
  CENSTAU_OK = 0,
  CENSTAU_INVALID_ARGUMENT = 1, /* a null pointer, or an option out of range */
  CENSTAU_INVALID_DATA = 2,     /* the data is malformed, or does not suit the method */
  CENSTAU_UNSUPPORTED = 3,      /* this version does not offer the design, method or option */
  CENSTAU_BACKEND_ERROR = 4,    /* the backend is absent or failed */
  CENSTAU_OUT_OF_MEMORY = 5,
  CENSTAU_CANCELLED = 6, /* the progress callback asked to stop */
  CENSTAU_INTERNAL_ERROR = 7
} censtau_status;

/* Why the calling thread's last failed call failed. Rows in the text count from 1. */
CENSTAU_API const char* censtau_error_message(void);
/* The index, from 0, of the row that the message names; -1 if it names none. */
CENSTAU_API int64_t censtau_error_row(void);

/* CENSTAU_OUT_OF_MEMORY, with a message that names `purpose` and both sizes, if so many bytes
 * exceed the machine's memory or a cap on the process's. The library checks its own large requests
 * so; this is for the arrays that a caller allocates for it. */
CENSTAU_API censtau_status censtau_require_memory(double bytes, const char* purpose);

/* ---- Data ------------------------------------------------------------------------------------ */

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

/* Which of its finite ends a time may be. 0 is (left, right]. */
typedef enum censtau_ends {
  CENSTAU_LEFT_CLOSED = 1, /* at least `left`, as in ">=12" */
  CENSTAU_RIGHT_STRICT = 2 /* below `right`, as in "<0.25": it comes before an exact 0.25 */
} censtau_ends;

/* The same, with a sum of censtau_ends for each subject. If `discrete` is not 0, time moves in
 * whole units, as it does for closed intervals. */
CENSTAU_API censtau_status censtau_data_add_ends(censtau_data* data, const char* name,
                                                 const double* left, const double* right,
                                                 const uint8_t* ends, int32_t discrete);

/* Right-censored times: `event` is 1 where the event was seen at `time`, and 0 where it comes
 * later. NaN in both is a missing time. */
CENSTAU_API censtau_status censtau_data_add_events(censtau_data* data, const char* name,
                                                   const double* time, const double* event);

/* Sampling weights: a pair counts with the product of its subjects' weights. Their scale does not
 * matter, and they do not stand for repeated rows. A weight of 0 leaves the subject out. */
CENSTAU_API censtau_status censtau_data_set_weights(censtau_data* data, const char* name,
                                                    const double* weights);

/* Subjects with the same id are dependent: standard errors drop or resample whole clusters. */
CENSTAU_API censtau_status censtau_data_set_clusters(censtau_data* data, const int64_t* ids);

/* For the method "km": each subject's probability of having had the second event, given its first
 * and total times, in place of the indicator. It may be NaN where there is no first event. */
CENSTAU_API censtau_status censtau_data_set_probabilities(censtau_data* data, const char* name,
                                                          const double* probabilities);

/* Covariates, for regression and for adjusted associations. None may be missing. A factor becomes
 * an indicator, named "name=label", for each label but the reference. */
CENSTAU_API censtau_status censtau_data_add_covariate(censtau_data* data, const char* name,
                                                      const double* values);
CENSTAU_API censtau_status censtau_data_add_factor(censtau_data* data, const char* name,
                                                   const int32_t* level, const char* const* labels,
                                                   size_t label_count, int32_t reference);

/* Analyses each group apart. `group` holds indices into `labels`. */
CENSTAU_API censtau_status censtau_data_set_groups(censtau_data* data, const int32_t* group,
                                                   const char* const* labels, size_t label_count);

/* ---- What to estimate ------------------------------------------------------------------------ */

typedef enum censtau_design {
  CENSTAU_DESIGN_PARALLEL = 0,     /* two times on their own clocks */
  CENSTAU_DESIGN_SERIAL = 1,       /* x comes first; tau is between x and the gap y - x */
  CENSTAU_DESIGN_TRUNCATED = 2,    /* x is the entry time; only subjects with x <= y are seen */
  CENSTAU_DESIGN_SEMICOMPETING = 3 /* the terminal event y censors x */
} censtau_design;

/* docs/methods.md defines each method, and lists the designs that offer it. */
typedef enum censtau_method {
  CENSTAU_METHOD_AUTO = 0, /* the design's first method that suits all the times given */
  CENSTAU_METHOD_KENDALL = 1,
  CENSTAU_METHOD_IPCW = 2,
  CENSTAU_METHOD_SMOOTH = 3,
  CENSTAU_METHOD_IMPUTED = 4,
  CENSTAU_METHOD_OAKES = 5,
  CENSTAU_METHOD_CONDITIONAL = 6,
  CENSTAU_METHOD_MIDPOINT = 7,
  CENSTAU_METHOD_KM = 8,
  CENSTAU_METHOD_KM_LOGISTIC = 9,
  CENSTAU_METHOD_KM_TREE = 10,
  CENSTAU_METHOD_KM_FOREST = 11,
  CENSTAU_METHOD_GEHAN = 12 /* what censtau_aft reports; not a method of association */
} censtau_method;

typedef enum censtau_measure {
  CENSTAU_MEASURE_TAU = 0,        /* Kendall's */
  CENSTAU_MEASURE_RHO = 1,        /* Spearman's; needs the smooth method */
  CENSTAU_MEASURE_COEFFICIENT = 2 /* what censtau_aft reports */
} censtau_measure;

typedef enum censtau_se {
  CENSTAU_SE_AUTO = 0, /* the method's own choice */
  CENSTAU_SE_NONE = 1,
  CENSTAU_SE_JACKKNIFE = 2,
  CENSTAU_SE_BOOTSTRAP = 3,
  CENSTAU_SE_DELTA = 4,    /* the smooth method only; gives way to the profile where it fails */
  CENSTAU_SE_SANDWICH = 5, /* regression only */
  CENSTAU_SE_PROFILE = 6   /* the smooth method only: the profile likelihood's interval */
} censtau_se;

/* What the method "ipcw" assumes in the parallel design. */
typedef enum censtau_censoring {
  CENSTAU_CENSORING_AUTO = 0, /* common where the data allows it, and otherwise general */
  CENSTAU_CENSORING_INDEPENDENT =
      1,                        /* each time has its own censoring time, unrelated to the other's */
  CENSTAU_CENSORING_COMMON = 2, /* one censoring time ends the follow-up of both */
  CENSTAU_CENSORING_GENERAL = 3 /* the two censoring times may be related in any way */
} censtau_censoring;

/* The fit from which the method "imputed" draws. */
typedef enum censtau_impute_from {
  CENSTAU_IMPUTE_FROM_NPMLE = 0,
  CENSTAU_IMPUTE_FROM_SMOOTH = 1
} censtau_impute_from;

/* Whether to take the association of the times' residuals from Gehan regressions on the data's
 * covariates, and on which scale. */
typedef enum censtau_adjust {
  CENSTAU_ADJUST_NONE = 0,
  CENSTAU_ADJUST_LOG = 1,
  CENSTAU_ADJUST_IDENTITY = 2
} censtau_adjust;

/* The scale on which the smooth method lays its grid. Tau does not depend on it, the fit does. */
typedef enum censtau_scale {
  CENSTAU_SCALE_AUTO = 0, /* a monotone spline that makes each margin nearly normal */
  CENSTAU_SCALE_LOG = 1,
  CENSTAU_SCALE_LINEAR = 2
} censtau_scale;

/* One time's side of the smooth fit. A 0 is chosen from the data. */
typedef struct censtau_smooth_axis {
  int64_t grid_size; /* 6 to 160 points. A coarse grid caps tau: 20 points reach about 0.74 */
  double grid_low;   /* the first and last point, in the time's own units; chosen if both are 0 */
  double grid_high;
  double penalty; /* weight of the squared third differences; larger is smoother */
} censtau_smooth_axis;

typedef struct censtau_options {
  size_t size;         /* set by censtau_options_init */
  int32_t design;      /* censtau_design; parallel */
  int32_t method;      /* censtau_method; auto */
  int32_t measure;     /* censtau_measure; tau */
  int32_t se;          /* censtau_se; auto */
  double level;        /* of the confidence interval; 0.95 */
  uint64_t replicates; /* of the bootstrap; 0, the default, means 2,000, or 200 for forests and for
                          each imputation */
  uint64_t seed;       /* fixed by default, so that a rerun gives the same numbers */
  int32_t censoring;   /* censtau_censoring; auto */
  int32_t gap;         /* serial design: not 0 if y is already the gap (right-censored data only) */
  double earliest;     /* the left end of left-censored times; minus infinity */
  uint64_t imputations; /* 100: the Monte Carlo error is then below a tenth of the standard error */
  int32_t impute_from;  /* censtau_impute_from; the NPMLE */
  int32_t adjust;       /* censtau_adjust; none */
  censtau_smooth_axis smooth_x;
  censtau_smooth_axis smooth_y;
  int32_t smooth_scale; /* censtau_scale; auto */
  /* How many of the penalty's smoothest eigenvectors describe each axis; 0 adds them until the last
   * ones carry nothing. Time grows with the fourth power. */
  int32_t smooth_basis;
} censtau_options;

/* Fills in the defaults. Pass sizeof(censtau_options). */
CENSTAU_API void censtau_options_init(censtau_options* options, size_t size);

/* ---- Where to compute ------------------------------------------------------------------------ */

typedef enum censtau_backend {
  CENSTAU_BACKEND_AUTO = 0, /* the GPU, where there is one and the job is large enough to gain */
  CENSTAU_BACKEND_CPU = 1,
  CENSTAU_BACKEND_CUDA = 2
} censtau_backend;

typedef enum censtau_simd {
  CENSTAU_SIMD_AUTO = 0, /* the widest that the processor has */
  CENSTAU_SIMD_PORTABLE = 1,
  CENSTAU_SIMD_AVX2 = 2,
  CENSTAU_SIMD_AVX512 = 3
} censtau_simd;

/* Called on the calling thread, at most about 20 times a second, with the share of the work done.
 * Return anything but 0 to cancel. */
typedef int (*censtau_progress)(double fraction, void* user_data);

/* None of these changes a result, except that `simd` may move the last digits of a smooth fit. */
typedef struct censtau_execution {
  size_t size;     /* set by censtau_execution_init */
  int32_t backend; /* censtau_backend; auto */
  int32_t device;  /* which CUDA device; 0 */
  int32_t threads; /* 0, the default, uses every core that the process may run on */
  int32_t simd;    /* censtau_simd; auto */
  censtau_progress progress;
  void* user_data;
} censtau_execution;

/* Fills in the defaults. Pass sizeof(censtau_execution). */
CENSTAU_API void censtau_execution_init(censtau_execution* execution, size_t size);

typedef struct censtau_device {
  size_t size;     /* set by the caller to sizeof(censtau_device) */
  int32_t backend; /* censtau_backend */
  int32_t index;   /* for censtau_execution.device */
  int64_t usable;  /* if 0, `description` says why not */
  char description[256];
} censtau_device;

/* The CPU, then each CUDA device, or one unusable entry that says why there is none. */
CENSTAU_API censtau_status censtau_device_count(size_t* count);
CENSTAU_API censtau_status censtau_device_get(size_t position, censtau_device* device);

/* ---- Names ----------------------------------------------------------------------------------- */

typedef enum censtau_enumeration {
  CENSTAU_ENUM_DESIGN = 0,
  CENSTAU_ENUM_METHOD = 1,
  CENSTAU_ENUM_MEASURE = 2,
  CENSTAU_ENUM_SE = 3,
  CENSTAU_ENUM_SCALE = 4,
  CENSTAU_ENUM_BACKEND = 5,
  CENSTAU_ENUM_SIMD = 6,
  CENSTAU_ENUM_CENSORING = 7,
  CENSTAU_ENUM_IMPUTE_FROM = 8,
  CENSTAU_ENUM_COPULA = 9,
  CENSTAU_ENUM_MARGINS = 10,
  CENSTAU_ENUM_ADJUST = 11
} censtau_enumeration;

/* A value's name on the command line, such as "km-tree". Values count up from 0; NULL past the
 * last. */
CENSTAU_API const char* censtau_name(int32_t enumeration, int32_t value);

/* ---- Estimating ------------------------------------------------------------------------------ */

/* `options` and `execution` may be NULL for the defaults, here and below. */
typedef struct censtau_results censtau_results;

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

/* ---- Spreading the work ---------------------------------------------------------------------- */

/* Each piece is the same wherever and in whatever range it is computed, so a scheduler can spread
 * them and get what one call would. The same holds for censtau_study_runs. */

typedef struct censtau_plan {
  size_t size;         /* set by the caller to sizeof(censtau_plan) */
  size_t cells;        /* how many results censtau_matrix gives */
  uint64_t replicates; /* of each one's bootstrap; 0 if there is none that can be spread */
} censtau_plan;

/* Checks the options against the data, and estimates nothing. */
CENSTAU_API censtau_status censtau_matrix_plan(const censtau_data* data,
                                               const censtau_options* options, censtau_plan* plan);

/* Results number `first` to `first + count - 1` of censtau_matrix. */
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

/* censtau_tau, given all its bootstrap estimates, one group's after another: `length` in all. */
CENSTAU_API censtau_status censtau_tau_from_replicates(const censtau_data* data, size_t x, size_t y,
                                                       const double* estimates, size_t length,
                                                       const censtau_options* options,
                                                       const censtau_execution* execution,
                                                       censtau_results** results);

/* ---- Results --------------------------------------------------------------------------------- */

/* Subjects by how their time is known. */
typedef struct censtau_censoring_counts {
  uint64_t exact;
  uint64_t left;
  uint64_t interval;
  uint64_t right;
} censtau_censoring_counts;

/* Unweighted; they add up to n (n - 1) / 2. */
typedef struct censtau_pair_counts {
  uint64_t concordant;
  uint64_t discordant;
  uint64_t tied;
  uint64_t unordered;
} censtau_pair_counts;

/* Pointers stay valid until censtau_results_free. A number that is undefined is NaN, and a warning
 * says why; with CENSTAU_SE_NONE, what needs a standard error is NaN without one. */
typedef struct censtau_result {
  size_t size;       /* set by the caller to sizeof(censtau_result) */
  const char* group; /* NULL without groups */
  const char* x;
  const char* y;
  const char* estimand; /* what the method estimates, in words */
  int32_t design;       /* these five hold what was really used, never "auto" */
  int32_t method;
  int32_t measure;
  int32_t se_method;
  int32_t backend;
  int32_t has_pairs; /* whether `pairs` applies to the method */
  uint64_t n;
  uint64_t n_omitted; /* subjects left out for a missing time or a weight of 0 */
  double estimate;
  double se;
  double level;
  double ci_low;
  double ci_high;
  double p_value; /* two-sided, against independence */
  censtau_censoring_counts censoring_x;
  censtau_censoring_counts censoring_y;
  censtau_pair_counts pairs;
  size_t warning_count;
  size_t detail_count;
  size_t replicate_count; /* the bootstrap's estimates, if it ran */
  const double* replicates;
  /* For regression, `x` is the term and `y` the time, and this is the term's row of the covariance
   * matrix of its group's coefficients. Otherwise it is empty. */
  size_t covariance_count;
  const double* covariance;
  /* Of the t distribution behind the interval; NaN if its ends are percentiles of the replicates.
   */
  double degrees_of_freedom;
  int64_t clusters_span_groups; /* not 0 if some cluster has subjects in several groups */
  /* With CENSTAU_SE_PROFILE, the interval's low and high end at critical values 1/4, 2/4 and so on.
   */
  size_t profile_count;
  const double* profile;
} censtau_result;

CENSTAU_API size_t censtau_results_count(const censtau_results* results);
CENSTAU_API censtau_status censtau_results_get(const censtau_results* results, size_t index,
                                               censtau_result* result);

/* The result's interval at another level. The result may be a copy that outlived its owner, if it
 * has its measure, estimate, se, ci_low, degrees_of_freedom, replicates and profile. */
CENSTAU_API censtau_status censtau_interval(const censtau_result* result, double level, double* low,
                                            double* high);

/* `code` is stable, for programs; `message` is for people. */
CENSTAU_API censtau_status censtau_results_warning(const censtau_results* results, size_t index,
                                                   size_t warning, const char** code,
                                                   const char** message);

/* A figure particular to the method, such as "penalty_x". `text` is NULL if it is a number. */
CENSTAU_API censtau_status censtau_results_detail(const censtau_results* results, size_t index,
                                                  size_t detail, const char** name, double* number,
                                                  const char** text);

CENSTAU_API void censtau_results_free(censtau_results* results);

/* ---- Frames ---------------------------------------------------------------------------------- */

/* Any other answer: named columns of numbers or of text, with warnings and details. Later versions
 * may add columns, so find them by name. Pointers stay valid until censtau_frame_free. */
typedef struct censtau_frame censtau_frame;

CENSTAU_API censtau_status censtau_frame_shape(const censtau_frame* frame, size_t* rows,
                                               size_t* columns, size_t* warnings, size_t* details);
/* One of `numbers` and `texts` becomes NULL. */
CENSTAU_API censtau_status censtau_frame_column(const censtau_frame* frame, size_t column,
                                                const char** name, const double** numbers,
                                                const char* const** texts);
CENSTAU_API censtau_status censtau_frame_warning(const censtau_frame* frame, size_t warning,
                                                 const char** code, const char** message);
CENSTAU_API censtau_status censtau_frame_detail(const censtau_frame* frame, size_t detail,
                                                const char** name, double* number,
                                                const char** text);
CENSTAU_API void censtau_frame_free(censtau_frame* frame);

/* ---- Distributions --------------------------------------------------------------------------- */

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

/* ---- Regression ------------------------------------------------------------------------------ */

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

/* ---- Simulation ------------------------------------------------------------------------------ */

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

/* A way to generate cohorts; docs/simulation.md describes each part. */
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
