/* Clearing up after a writer that was killed. */
#ifndef CWBC_COMMIT_RECOVERY_H
#define CWBC_COMMIT_RECOVERY_H

#include "commit/staging.h"

/* Finishes a recorded commit, if there is one, and removes what else was staged. Needs the lock. */
CHECKED bool clear_up(const StagingArea *staging, const char *folder, GError **error);

#endif
