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
} Place;

typedef bool (*PlaceFunc)(const Place *place, GError **error);

static bool remove_name(const Place *place, const char *name, GError **error) {
  return unlinkat(place->folder, name, 0) == 0 || errno == ENOENT ||
         fail_system(error, errno, "remove", place->path);
}

static bool remove_old(const Place *place, GError **error) {
  if (!remove_name(place, place->name, error)) return false;
  return place->kind != STEP_REMOVE || !place->outside || remove_name(place, place->staged, error);
}

static bool move_new(const Place *place, GError **error) {
  return renameat(place->folder, place->staged, place->folder, place->name) == 0 ||
         fail_system(error, errno, "rename the new file", place->path);
}

static bool check_right(const Place *place, uid_t author, GError **error) {
  struct stat folder;
  struct stat target;
  if (author == geteuid()) return true;
  if (fstatat(place->folder, place->name, &target, AT_SYMLINK_NOFOLLOW) != 0) {
    return errno == ENOENT || fail_system(error, errno, "examine", place->path);
  }
  if (fstat(place->folder, &folder) != 0) return fail_system(error, errno, "examine", place->path);
  return may_remove(author, &folder, &target) || fail_system(error, EPERM, "replace", place->path);
}

/* A step whose staged file is gone has been done already. */
static bool visit_place(const Place *place, uid_t author, PlaceFunc func, GError **error) {
  if (place->kind != STEP_REMOVE || place->outside) {
    struct stat staged;
    if (fstatat(place->folder, place->staged, &staged, AT_SYMLINK_NOFOLLOW) != 0) {
      return errno == ENOENT || fail_system(error, errno, "examine", place->path);
    }
    if (place->outside) author = staged.st_uid;
  }
  return check_right(place, author, error) && func(place, error);
}

typedef struct {
  const char *folder;
  int fd;
  const Record *record;
  uid_t author;
} Publication;

static bool visit_step(const Publication *job, const Step *step, PlaceFunc func, GError **error) {
  g_autofree char *staged = record_staged_name(job->record, step->kind, step->path);
  g_autofree char *path = step_target(step, job->folder);
  const char *slash = strrchr(step->path, '/');
  if (!slash) {
    const Place place = {job->fd, step->path, staged, path, step->kind, false};
    return visit_place(&place, job->author, func, error);
  }
  g_autofree char *parent = g_path_get_dirname(path);
  g_auto(Descriptor) fd = file_open_at(AT_FDCWD, parent, O_PATH | O_DIRECTORY, 0);
  if (fd < 0) return errno == ENOENT || fail_system(error, errno, "open", parent);
  const Place place = {fd, slash + 1, staged, path, step->kind, true};
  return visit_place(&place, job->author, func, error);
}

static bool visit_steps(const Publication *job, StepKind kind, PlaceFunc func, GError **error) {
  for (guint i = 0; i < job->record->steps->len; i++) {
    const Step *step = &g_array_index(job->record->steps, Step, i);
    if (step->kind == kind && !visit_step(job, step, func, error)) return false;
  }
  return true;
}

bool sync_folders(const char *folder, const Record *record, GError **error) {
  g_autoptr(GHashTable) synced = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (guint i = 0; i < record->steps->len; i++) {
    const char *path = g_array_index(record->steps, Step, i).path;
    if (path[0] != '/') continue;
    char *parent = g_path_get_dirname(path);
    if (!g_hash_table_add(synced, parent) || (access(parent, F_OK) != 0 && errno == ENOENT))
      continue;
    if (!folder_sync(parent, error)) return false;
  }
  return folder_sync(folder, error);
}

bool publish(const char *folder, const Record *record, uid_t author, GError **error) {
  g_auto(Descriptor) fd = file_open_at(AT_FDCWD, folder, O_PATH | O_DIRECTORY, 0);
  if (fd < 0) return fail_system(error, errno, "open", folder);
  const Publication job = {folder, fd, record, author};
  g_autofree char *path = g_build_filename(folder, RECORD_NAME, NULL);
  /* The entry changes while the data is missing, so that neither describes the other's files. */
  return folder_sync(folder, error) && visit_steps(&job, STEP_REMOVE, remove_old, error) &&
         visit_steps(&job, STEP_REPLACE, remove_old, error) &&
         sync_folders(folder, record, error) && visit_steps(&job, STEP_ENTRY, move_new, error) &&
         visit_steps(&job, STEP_REPLACE, move_new, error) && sync_folders(folder, record, error) &&
         (unlink(path) == 0 || fail_system(error, errno, "remove", path));
}
