/* Carrying out a record. A commit and a recovery run the same steps, which can be repeated. */
#ifndef CWBC_COMMIT_PUBLISH_H
#define CWBC_COMMIT_PUBLISH_H

#include <sys/types.h>

#include "commit/journal.h"

/* Syncs the data folder, and each other one that the record names. */
CHECKED bool sync_folders(const char *folder, const Journal *journal, GError **error);

/* Removes the old files, moves the staged ones into place, and removes the record, with a sync
 * between any two. `author` owns the record. Needs the folder's lock. */
CHECKED bool publish(const char *folder, const Journal *journal, uid_t author, GError **error);

#endif
