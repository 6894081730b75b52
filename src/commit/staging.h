/* The staging area: the hidden files of a locked data folder, there and in other folders. */
#ifndef CWBC_COMMIT_STAGING_H
#define CWBC_COMMIT_STAGING_H

#include "base/context.h"
#include "commit/journal.h"

/* Lists the other folders in which files are staged, each ended by a NUL. */
#define OUTER_FOLDERS_NAME STAGED_PREFIX "folders"

typedef struct StagingArea StagingArea;

/* The caller holds the lock. With a context, cwbc_context_abandon() clears up the folder. */
CHECKED StagingArea *staging_new(CwbcContext *context, const char *folder, GError **error);
void staging_free(StagingArea *staging);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StagingArea, staging_free)

/* Removes all staged files. A leftover only wastes room, so a failure is ignored. */
void staging_sweep(const StagingArea *staging);

#endif
