/* Carries out a commit's journal. Every step can be repeated, so the same code runs after a crash.
 * transaction.c shows what is on disk at each moment.
 *
 * A journal is not trusted: anyone who can write to a data folder can put one there, and root may
 * be the next reader. So a step in another folder needs a staged file beside its target, and named
 * after it. That proves that the journal's author could have changed the target without our
 * help. */
#include "commit/recovery.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "commit/access.h"
#include "commit/lock.h"
#include "commit/transaction.h"
#include "io/file.h"

enum {
  LARGEST_JOURNAL = 32 << 20,
  CLOCK_SLACK = 10, /* seconds */
  POLL_MICROSECONDS = 5000,
  /* How long a reader waits for a commit that is under way. */
  PATIENCE_MICROSECONDS = 60 * G_USEC_PER_SEC,
};

/* ---- Carrying out a journal ---- */

/* One step's files. The folder is held open, so that no link can be swapped after the checks. */
typedef struct {
  int folder;
  const char *name, *staged;
  const char *path; /* for messages */
  StepKind kind;
  bool outside; /* not in the data folder */
} StepFiles;

typedef bool (*StepAction)(const StepFiles *files, GError **error);

static bool remove_name(const StepFiles *files, const char *name, GError **error) {
  return unlinkat(files->folder, name, 0) == 0 || errno == ENOENT ||
         fail_system(error, errno, "remove", files->path);
}

static bool remove_old(const StepFiles *files, GError **error) {
  if (!remove_name(files, files->name, error)) return false;
  return files->kind != STEP_REMOVE || !files->outside || remove_name(files, files->staged, error);
}

static bool move_new(const StepFiles *files, GError **error) {
  return file_rename_at(files->folder, files->staged, files->name) ||
         fail_system(error, errno, "rename the new file", files->path);
}

static bool check_right(const StepFiles *files, uid_t author, GError **error) {
  struct stat folder;
  struct stat target;
  if (author == geteuid()) return true;
  if (fstatat(files->folder, files->name, &target, AT_SYMLINK_NOFOLLOW) != 0) {
    return errno == ENOENT || fail_system(error, errno, "examine", files->path);
  }
  if (fstat(files->folder, &folder) != 0) return fail_system(error, errno, "examine", files->path);
  return may_remove(author, &folder, &target) || fail_system(error, EPERM, "replace", files->path);
}

/* A step whose staged file is gone has been done already. */
static bool apply_if_pending(const StepFiles *files, uid_t author, StepAction func,
                             GError **error) {
  if (files->kind != STEP_REMOVE || files->outside) {
    struct stat staged;
    if (fstatat(files->folder, files->staged, &staged, AT_SYMLINK_NOFOLLOW) != 0) {
      return errno == ENOENT || fail_system(error, errno, "examine", files->path);
    }
    if (files->outside) author = staged.st_uid;
  }
  return check_right(files, author, error) && func(files, error);
}

typedef struct {
  const char *folder;
  int fd;
  const Journal *journal;
  uid_t author;
} Publication;

static bool apply_step(const Publication *job, const JournalStep *step, StepAction func,
                       GError **error) {
  g_autofree char *staged = journal_staged_name(job->journal, step->kind, step->path);
  g_autofree char *path = step_target(step, job->folder);
  const char *slash = strrchr(step->path, '/');
  if (!slash) {
    const StepFiles files = {job->fd, step->path, staged, path, step->kind, false};
    return apply_if_pending(&files, job->author, func, error);
  }
  g_autofree char *parent = g_path_get_dirname(path);
  g_auto(Descriptor) fd = file_open_at(AT_FDCWD, parent, O_PATH | O_DIRECTORY, 0);
  if (fd < 0) return errno == ENOENT || fail_system(error, errno, "open", parent);
  const StepFiles files = {fd, slash + 1, staged, path, step->kind, true};
  return apply_if_pending(&files, job->author, func, error);
}

static bool apply_steps(const Publication *job, StepKind kind, StepAction func, GError **error) {
  for (guint i = 0; i < job->journal->steps->len; i++) {
    const JournalStep *step = &g_array_index(job->journal->steps, JournalStep, i);
    if (step->kind == kind && !apply_step(job, step, func, error)) return false;
  }
  return true;
}

bool sync_folders(const char *folder, const Journal *journal, GError **error) {
  g_autoptr(GHashTable) synced = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (guint i = 0; i < journal->steps->len; i++) {
    const char *path = g_array_index(journal->steps, JournalStep, i).path;
    if (path[0] != '/') continue;
    char *parent = g_path_get_dirname(path);
    if (!g_hash_table_add(synced, parent) || (access(parent, F_OK) != 0 && errno == ENOENT))
      continue;
    if (!folder_sync(parent, error)) return false;
  }
  return folder_sync(folder, error);
}

bool publish(const char *folder, const Journal *journal, uid_t author, GError **error) {
  g_auto(Descriptor) fd = file_open_at(AT_FDCWD, folder, O_PATH | O_DIRECTORY, 0);
  if (fd < 0) return fail_system(error, errno, "open", folder);
  const Publication job = {folder, fd, journal, author};
  g_autofree char *path = g_build_filename(folder, JOURNAL_NAME, NULL);
  /* The entry changes while the data is missing, so that neither describes the other's files. */
  return folder_sync(folder, error) && apply_steps(&job, STEP_REMOVE, remove_old, error) &&
         apply_steps(&job, STEP_REPLACE, remove_old, error) &&
         sync_folders(folder, journal, error) && apply_steps(&job, STEP_ENTRY, move_new, error) &&
         apply_steps(&job, STEP_REPLACE, move_new, error) && sync_folders(folder, journal, error) &&
         (unlink(path) == 0 || fail_system(error, errno, "remove", path));
}

/* ---- After a crash ---- */

/* CWB's own tools know nothing of the journal, and may have rebuilt the corpus since. */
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
  /* A larger journal is cut, and so fails its checksum. */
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
  g_autoptr(StagingArea) staging = lock ? staging_new(folder, error) : NULL;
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
