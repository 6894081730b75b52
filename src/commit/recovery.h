/* Carrying out a journal, and clearing up after a writer that was killed. */
#ifndef CWBC_COMMIT_RECOVERY_H
#define CWBC_COMMIT_RECOVERY_H

#include <sys/types.h>

#include "commit/journal.h"
#include "commit/staging.h"

/* Syncs the data folder, and each other one that the journal names. */
CHECKED bool sync_folders(const char *folder, const Journal *journal, GError **error);

/* Removes the old files, moves the staged ones into place, and removes the journal, with a sync
 * between any two. `author` owns the journal. Needs the folder's lock. */
CHECKED bool publish(const char *folder, const Journal *journal, uid_t author, GError **error);

/* Finishes the commit, if there is a journal, and removes what else was staged. Needs the lock. */
CHECKED bool clear_up(const StagingArea *staging, const char *folder, GError **error);

#endif
