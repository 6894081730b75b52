#include "io/recovery.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "io/file.h"
#include "io/lock.h"
#include "io/publish.h"
#include "io/transaction.h"

enum {
  LARGEST_RECORD = 32 << 20,
  POLL_MICROSECONDS = 5000,
  /* How long a reader waits for a commit that is under way. */
  PATIENCE_MICROSECONDS = 60 * G_USEC_PER_SEC,
};

static bool finish_commit(const char *folder, GError **error) {
  g_autofree char *path = g_build_filename(folder, RECORD_NAME, NULL);
  struct stat status;
  if (lstat(path, &status) != 0) return errno == ENOENT || fail_system(error, errno, "open", path);
  g_auto(MappedFile) file = {0};
  if (!mapped_file_open(&file, path, error)) return false;
  g_autoptr(Record) record = record_parse((const char *)file.data,
                                          file.size > LARGEST_RECORD ? 0 : file.size, path, error);
  mapped_file_close(&file); /* NFS cannot remove a file that is in use */
  return record && publish(folder, record, status.st_uid, error);
}

bool clear_up(const Staging *staging, const char *folder, GError **error) {
  if (!finish_commit(folder, error)) return false;
  staging_sweep(staging);
  return true;
}

static bool exists(const char *folder, const char *name) {
  g_autofree char *path = g_build_filename(folder, name, NULL);
  struct stat status;
  return lstat(path, &status) == 0;
}

static bool lock_and_clear_up(const char *folder, GError **error) {
  g_autoptr(FolderLock) lock = folder_lock(folder, LOCK_TO_CLEAR_UP, error);
  g_autoptr(Staging) staging = lock ? staging_new(NULL, folder, error) : NULL;
  return staging && clear_up(staging, folder, error);
}

static bool fail_unfinished(GError **error, const char *folder, const GError *cause) {
  if (cause->code == CWBC_ERROR_DAMAGED || cause->code == CWBC_ERROR_BUSY) {
    return fail(error, (CwbcError)cause->code, "%s", cause->message);
  }
  return fail(error, CWBC_ERROR_SYSTEM,
              "%s: a change to this corpus was interrupted, and cannot be finished now\n%.*s\nRun "
              "'cwbc check' on the corpus as a user who may write there: that finishes the change.",
              folder, (int)strcspn(cause->message, "\n"), cause->message);
}

bool transaction_recover(const char *folder, bool *finished, GError **error) {
  const bool recorded = exists(folder, RECORD_NAME);
  if (finished) *finished = recorded;
  if (!recorded) {
    /* The corpus is whole, whether or not this succeeds. */
    if (exists(folder, LOCK_NAME)) (void)lock_and_clear_up(folder, NULL);
    return true;
  }
  const int64_t start = g_get_monotonic_time();
  do {
    g_autoptr(GError) cause = NULL;
    if (lock_and_clear_up(folder, &cause)) return true;
    const bool under_way = folder_is_locked(folder) || cause->code == CWBC_ERROR_BUSY;
    if (!under_way && !exists(folder, RECORD_NAME)) return true;
    if (!under_way || g_get_monotonic_time() - start >= PATIENCE_MICROSECONDS) {
      return fail_unfinished(error, folder, cause);
    }
    g_usleep(POLL_MICROSECONDS);
  } while (exists(folder, RECORD_NAME));
  return true;
}
