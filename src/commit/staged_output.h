/* The life of an Output, as its transaction sees it. */
#ifndef CWBC_COMMIT_STAGED_OUTPUT_H
#define CWBC_COMMIT_STAGED_OUTPUT_H

#include "commit/access.h"
#include "commit/flusher.h"
#include "commit/output.h"

/* Creates the file `staged`, to become `target`, or to be thrown away if that is NULL. `wanted`
 * overrides the access that the file would inherit. `flusher` may be NULL. */
CHECKED Output *output_new(const char *staged, const char *target, Access wanted, Flusher *flusher,
                           GError **error);
/* Removes the staged file too, unless it was handed over. */
void output_free(Output *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Output, output_free)

/* Gives a finished file its access and its modification time, which may be NULL. */
CHECKED bool output_seal(Output *output, const struct timespec *time, bool *group_lost,
                         GError **error);
/* Waits until the file is on disk, and closes it. */
CHECKED bool output_sync(Output *output, GError **error);
/* The staged file is no longer this handle's to remove. */
void output_hand_over(Output *output);

/* A small file's whole life: written as `staged`, synced, and renamed to `target`. */
CHECKED bool file_install(const char *staged, const char *target, Access wanted, const void *bytes,
                          size_t size, GError **error);

#endif
