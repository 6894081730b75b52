/* What the fuzz targets share. */
#ifndef CWBC_TESTS_FUZZ_H
#define CWBC_TESTS_FUZZ_H

#include "base/context.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, in any build, if something does not hold. */
#define require(condition) ((condition) ? (void)0 : fuzz_abort(__FILE__, __LINE__, #condition))
G_NORETURN void fuzz_abort(const char *file, int line, const char *condition);

/* Makes the working folder one that holds only an empty data/ and registry/. */
void fuzz_scratch(void);
void fuzz_put(const char *path, const void *bytes, size_t size);
size_t fuzz_count_files(const char *folder);
/* Whether both folders hold files of the same names and bytes. */
bool fuzz_same_files(const char *folder, const char *other);

/* Whether this may be compressed, and so stand for more text than can be read in time. */
bool fuzz_is_packed(const uint8_t *data, size_t size);

/* A context with one thread. */
CwbcContext *fuzz_context(void);
/* A call either succeeds, or sets an error of ours with a message. Passes on `done`. */
bool fuzz_outcome(bool done, GError **error);

#endif
