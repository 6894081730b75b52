/* Carrying out a journal, and clearing up after a writer that was killed. */
#ifndef CWBC_COMMIT_RECOVERY_H
#define CWBC_COMMIT_RECOVERY_H

#include <sys/types.h>

#include "base/context.h"
#include "commit/journal.h"

/* ---- The staging area: a locked data folder's hidden files, there and elsewhere ---- */

/* Lists the other folders in which files are staged, each ended by a NUL. */
#define OUTER_FOLDERS_NAME STAGED_PREFIX "folders"

typedef struct StagingArea StagingArea;

/* The caller holds the lock. With a context, cwbc_context_abandon() clears up the folder. */
CHECKED StagingArea *staging_new(CwbcContext *context, const char *folder, GError **error);
void staging_free(StagingArea *staging);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StagingArea, staging_free)

/* Removes all staged files. A leftover only wastes room, so a failure is ignored. */
void staging_sweep(const StagingArea *staging);

/* ---- The journal ---- */

/* Syncs the data folder, and each other one that the journal names. */
CHECKED bool sync_folders(const char *folder, const Journal *journal, GError **error);

/* Removes the old files, moves the staged ones into place, and removes the journal, with a sync
 * between any two. `author` owns the journal. Needs the folder's lock. */
CHECKED bool publish(const char *folder, const Journal *journal, uid_t author, GError **error);

/* Finishes the commit, if there is a journal, and removes what else was staged. Needs the lock. */
CHECKED bool clear_up(const StagingArea *staging, const char *folder, GError **error);

#endif
