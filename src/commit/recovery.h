/* Clearing up after a writer that was killed. */
#ifndef CWBC_COMMIT_RECOVERY_H
#define CWBC_COMMIT_RECOVERY_H

#include <sys/types.h>

#include "commit/journal.h"
#include "commit/staging.h"

/* Syncs the data folder, and each other one that the record names. */
CHECKED bool sync_folders(const char *folder, const Journal *journal, GError **error);

/* Removes the old files, moves the staged ones into place, and removes the record, with a sync
 * between any two. `author` owns the record. Needs the folder's lock. */
CHECKED bool publish(const char *folder, const Journal *journal, uid_t author, GError **error);

/* Finishes a recorded commit, if there is one, and removes what else was staged. Needs the lock. */
CHECKED bool clear_up(const StagingArea *staging, const char *folder, GError **error);

#endif
