/* The version, and how calls fail. */
#ifndef CENSTAU_C_STATUS_H
#define CENSTAU_C_STATUS_H

#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32)
/* The library exports by a list. */
#define CENSTAU_API
#elif defined(__GNUC__)
#define CENSTAU_API __attribute__((visibility("default")))
#else
#define CENSTAU_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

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

#ifdef __cplusplus
}
#endif

#endif
