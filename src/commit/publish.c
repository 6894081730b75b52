/* Anyone who can write to a data folder can put a record there, and root may be the next reader. So
 * a step in another folder needs a staged file beside its target, and named after it, as proof
 * that the record's author could have done the deed alone. */
#include "commit/publish.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "commit/access.h"
#include "io/file.h"

/* One step's files. The folder is held open, so that no link can be swapped after the checks. */
typedef struct {
  int folder;
  const char *name, *staged;
  const char *path; /* for messages */
  StepKind kind;
  bool outside;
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
  return renameat(files->folder, files->staged, files->folder, files->name) == 0 ||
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
