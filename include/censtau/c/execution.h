/* Where to compute. */
#ifndef CENSTAU_C_EXECUTION_H
#define CENSTAU_C_EXECUTION_H

#include <censtau/c/status.h>

#ifdef __cplusplus
extern "C" {
#endif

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

/* How many cores the process may use, by its affinity and its container's quota. */
CENSTAU_API int32_t censtau_default_threads(void);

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

#ifdef __cplusplus
}
#endif

#endif
