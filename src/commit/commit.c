#include "commit/commit.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/parallel.h"
#include "commit/publish.h"
#include "commit/staged_output.h"
#include "io/file.h"

/* ---- Up to the record ---- */

static bool finish_one(void *outputs, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  return output_finish(((Output **)outputs)[task], error);
}

static bool sync_one(void *outputs, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  return output_sync(((Output **)outputs)[task], error);
}

static bool seal_all(const Commit *commit, GError **error) {
  struct timespec now;
  if (!folder_lock_time(commit->lock, &now, error)) return false;
  bool group_lost = false;
  for (size_t i = 0; i < commit->count; i++) {
    if (!output_seal(commit->outputs[i], &now, &group_lost, error)) return false;
  }
  if (group_lost) {
    context_warn(commit->context,
                 "%s: the new files do not have the group of the old ones, as you are not in it",
                 commit->folder);
  }
  return true;
}

/* Each pass goes over all files before the next starts. So the disk has all the work at once, and
 * the journal entry of the first sync covers the rest. */
static bool make_durable(const Commit *commit, GError **error) {
  return parallel_for(commit->context, commit->count, finish_one, commit->outputs, error) &&
         seal_all(commit, error) &&
         parallel_for(commit->context, commit->count, sync_one, commit->outputs, error) &&
         flusher_stop(commit->flusher, error) &&
         sync_folders(commit->folder, commit->journal, error);
}

/* The renaming at its end is the moment of the commit. */
static bool write_journal(const Commit *commit, GError **error) {
  g_autofree char *text = journal_format(commit->journal);
  g_autofree char *path = g_build_filename(commit->folder, JOURNAL_NAME, NULL);
  g_autofree char *staged = g_build_filename(commit->folder, STAGED_PREFIX "commit", NULL);
  /* Whoever may write to the folder must be able to finish the commit. */
  const Access readable = {.mode = S_IRUSR | S_IWUSR | S_IRGRP | S_IROTH, .owner = -1, .group = -1};
  return context_continue(commit->context, error) &&
         file_install(staged, path, readable, text, strlen(text), error);
}

/* ---- After the record ----
 *
 * Freeing a large file's blocks takes far longer than removing its name, and happens only when its
 * last descriptor is closed. Holding the large files open keeps that out of the time in which
 * readers find files missing, and lets it run in parallel afterwards. */

enum { LARGE_FILE = 1 << 20, MOST_HELD = 64 };

typedef struct {
  int fds[MOST_HELD];
  size_t count;
} HeldFiles;

static HeldFiles hold_large_files(const Commit *commit) {
  HeldFiles held = {0};
  const GArray *steps = commit->journal->steps;
  for (guint i = 0; i < steps->len && held.count < MOST_HELD; i++) {
    g_autofree char *path = step_target(&g_array_index(steps, JournalStep, i), commit->folder);
    struct stat status;
    if (lstat(path, &status) != 0 || status.st_size < LARGE_FILE) continue;
    const int fd = file_open_at(AT_FDCWD, path, O_PATH | O_NOFOLLOW, 0);
    if (fd < 0 || !descriptor_can_stay(fd)) {
      descriptor_close(fd);
      break;
    }
    held.fds[held.count++] = fd;
  }
  return held;
}

static bool close_one(void *fds, size_t task, G_GNUC_UNUSED size_t worker,
                      G_GNUC_UNUSED GError **error) {
  int *fd = (int *)fds + task;
  descriptor_close(*fd);
  *fd = -1;
  return true;
}

static void release(const CwbcContext *context, HeldFiles *held) {
  if (parallel_for(context, held->count, close_one, held->fds, NULL)) return;
  for (size_t i = 0; i < held->count; i++) descriptor_close(held->fds[i]);
}

/* There is no way back now. After a fault it tries once more, so as to leave a whole corpus. */
static bool carry_out(const Commit *commit, GError **error) {
  g_autoptr(GError) cause = NULL;
  if (publish(commit->folder, commit->journal, geteuid(), &cause)) return true;
  const bool in_place = publish(commit->folder, commit->journal, geteuid(), NULL);
  return fail(error, CWBC_ERROR_SYSTEM, "%s\n%s", cause->message,
              in_place ? "The new files are in place, but may not be safely on disk."
                       : "The next cwbc command on this corpus will put the new files in place.");
}

bool commit_run(const Commit *commit, GError **error) {
  if (!make_durable(commit, error) || !write_journal(commit, error)) return false;
  for (size_t i = 0; i < commit->count; i++) output_hand_over(commit->outputs[i]);
  HeldFiles held = hold_large_files(commit);
  const bool done = carry_out(commit, error);
  release(commit->context, &held);
  return done;
}
