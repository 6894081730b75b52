/* Clearing up after a writer that was killed. */
#ifndef CWBC_IO_RECOVERY_H
#define CWBC_IO_RECOVERY_H

#include "io/record.h"

/* Lists the other folders in which files are staged, each ended by a NUL. */
#define OUTER_FOLDERS_NAME STAGED_PREFIX "folders"

/* Finishes a recorded commit, if there is one, and removes what else was staged. Needs the lock. */
CHECKED bool clear_up(const char *folder, GError **error);

#endif
