#include "commit/recovery.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "commit/lock.h"
#include "commit/publish.h"
#include "commit/transaction.h"
#include "io/file.h"

enum {
  LARGEST_JOURNAL = 32 << 20,
  CLOCK_SLACK = 10, /* seconds */
  POLL_MICROSECONDS = 5000,
  /* How long a reader waits for a commit that is under way. */
  PATIENCE_MICROSECONDS = 60 * G_USEC_PER_SEC,
};

/* CWB's own tools know nothing of the record, and may have rebuilt the corpus since. */
static bool check_untouched(const char *folder, const Journal *journal, time_t committed,
                            GError **error) {
  const time_t now = time(NULL);
  for (guint i = 0; i < journal->steps->len; i++) {
    g_autofree char *path = step_target(&g_array_index(journal->steps, JournalStep, i), folder);
    struct stat status;
    if (lstat(path, &status) != 0 || status.st_mtime - CLOCK_SLACK <= committed ||
        status.st_mtime - CLOCK_SLACK > now) {
      continue;
    }
    return fail(
        error, CWBC_ERROR_DAMAGED,
        "%s: this file was written after a change to the corpus had been interrupted\nTo keep "
        "it, delete the files .cwbc-* in %s and run 'cwbc check'. To finish the change "
        "instead, touch " JOURNAL_NAME " there.",
        path, folder);
  }
  return true;
}

static bool finish_commit(const char *folder, GError **error) {
  g_autofree char *path = g_build_filename(folder, JOURNAL_NAME, NULL);
  struct stat status;
  if (lstat(path, &status) != 0) return errno == ENOENT || fail_system(error, errno, "open", path);
  g_auto(MappedFile) file = {0};
  if (!mapped_file_open(&file, path, error)) return false;
  /* One that is larger fails its checksum. */
  const size_t size = MIN(file.size, LARGEST_JOURNAL);
  g_autoptr(Journal) journal = journal_parse((const char *)file.data, size, path, error);
  mapped_file_close(&file); /* NFS cannot remove a file that is in use */
  return journal && check_untouched(folder, journal, status.st_mtime, error) &&
         publish(folder, journal, status.st_uid, error);
}

bool clear_up(const StagingArea *staging, const char *folder, GError **error) {
  if (!finish_commit(folder, error)) return false;
  staging_sweep(staging);
  return true;
}

static bool has_journal(const char *folder) {
  g_autofree char *path = g_build_filename(folder, JOURNAL_NAME, NULL);
  struct stat status;
  return lstat(path, &status) == 0;
}

static bool lock_and_clear_up(const char *folder, GError **error) {
  g_autoptr(FolderLock) lock = folder_lock(folder, LOCK_TO_CLEAR_UP, error);
  g_autoptr(StagingArea) staging = lock ? staging_new(NULL, folder, error) : NULL;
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
  const bool interrupted = has_journal(folder);
  if (finished) *finished = interrupted;
  if (!interrupted) {
    /* The corpus is whole, whether or not this succeeds. */
    if (folder_has_local_lock_file(folder)) (void)lock_and_clear_up(folder, NULL);
    return true;
  }
  const int64_t start = g_get_monotonic_time();
  do {
    g_autoptr(GError) cause = NULL;
    if (lock_and_clear_up(folder, &cause)) return true;
    const bool under_way = folder_is_locked(folder) || cause->code == CWBC_ERROR_BUSY;
    if (!under_way && !has_journal(folder)) return true;
    if (!under_way || g_get_monotonic_time() - start >= PATIENCE_MICROSECONDS) {
      return fail_unfinished(error, folder, cause);
    }
    g_usleep(POLL_MICROSECONDS);
  } while (has_journal(folder));
  return true;
}
