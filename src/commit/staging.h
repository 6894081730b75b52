/* The staging area: the hidden files of a locked data folder, there and in other folders. */
#ifndef CWBC_COMMIT_STAGING_H
#define CWBC_COMMIT_STAGING_H

#include "base/context.h"
#include "commit/journal.h"

/* Lists the other folders in which files are staged, each ended by a NUL. */
#define OUTER_FOLDERS_NAME STAGED_PREFIX "folders"

typedef struct StagingArea StagingArea;

CHECKED StagingArea *staging_new(const char *folder, GError **error);
/* Once the caller holds the lock: lets cwbc_context_abandon() remove the files and the lock. It
 * allocates nothing, so that memory cannot run out between locking and this. */
void staging_register(StagingArea *staging, CwbcContext *context);
void staging_free(StagingArea *staging);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StagingArea, staging_free)

/* file_open_at() for a new file, and file_rename_at(), from any thread. They fail with ECANCELED
 * once the context is cancelled. `staging` is registered, or NULL for a file of no corpus. */
int staging_create(StagingArea *staging, const char *path, uint32_t mode);
CHECKED bool staging_rename(StagingArea *staging, const char *from, const char *to);

/* Removes all staged files, under the lock. A leftover only wastes room, so faults are ignored. */
void staging_sweep(const StagingArea *staging);

#endif
