/* Setting errors. Each function returns false, so that a failure takes one line. */
#ifndef CWBC_BASE_ERROR_H
#define CWBC_BASE_ERROR_H

#include "cwbc.h"

#define CHECKED __attribute__((warn_unused_result))

/* The message is "place: cause", then a line end and the remedy. An earlier error is kept. */
void error_set(GError **error, CwbcError code, const char *format, ...) G_GNUC_PRINTF(3, 4);
void error_set_system(GError **error, int number, const char *action, const char *path);

/* Inline and macro, so that compilers and analysers see the result. */
static inline bool failure(void) { return false; }
#define fail(...) (error_set(__VA_ARGS__), failure())

/* "PATH: cannot ACTION: reason", and a remedy that suits the errno value `number`. */
static inline bool fail_system(GError **error, int number, const char *action, const char *path) {
  error_set_system(error, number, action, path);
  return false;
}

static inline bool fail_memory(GError **error) {
  return fail(error, CWBC_ERROR_SYSTEM,
              "out of memory\nAllow the process more memory, or use fewer threads (-j) or a lower "
              "limit for indexing (-M).");
}

static inline bool fail_cancelled(GError **error) {
  return fail(error, CWBC_ERROR_CANCELLED, "interrupted");
}

/* The start of a user's text for a message: valid UTF-8 without control characters. */
char *excerpt(const char *text, size_t length);

#endif
