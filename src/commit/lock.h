/* The lock on a data folder. The kernel, or the NFS server, holds it, so it ends with its process;
 * the file that carries it exists only while it is held, or after a crash. */
#ifndef CWBC_COMMIT_LOCK_H
#define CWBC_COMMIT_LOCK_H

#include <time.h>

#include "base/error.h"

#define LOCK_NAME ".cwbc-lock"

typedef struct FolderLock FolderLock;

/* A writer waits for a reader that is clearing up. Any other conflict is CWBC_ERROR_BUSY. */
typedef enum { LOCK_TO_WRITE, LOCK_TO_CLEAR_UP } LockPurpose;

CHECKED FolderLock *folder_lock(const char *folder, LockPurpose purpose, GError **error);
void folder_unlock(FolderLock *lock);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FolderLock, folder_unlock)

/* This and the next need no right to write. */
bool folder_is_locked(const char *folder);
/* Whether there is a lock file, held or not, that no other machine has made. Some cluster file
 * systems do not show the locks of other machines, so their files must be left alone. */
bool folder_has_local_lock_file(const char *folder);

/* The time by the clock of the folder's file server, or by ours if that sets no times. */
CHECKED bool folder_lock_time(const FolderLock *lock, struct timespec *now, GError **error);

#endif
