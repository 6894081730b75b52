/* Removes the staged files of a commit that will not happen. This also runs in signal handlers
 * and when memory has run out, so sweeping makes only system calls. */
#include "commit/staging.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commit/lock.h"
#include "io/file.h"

struct StagingArea {
  CwbcContext *context;
  _Atomic(StagingArea *) next;
  int folder;
  char *outer_prefix;
};

StagingArea *staging_new(CwbcContext *context, const char *folder, GError **error) {
  g_autofree char *canonical = realpath(folder, NULL);
  const int fd = canonical ? file_open_at(AT_FDCWD, folder, O_PATH | O_DIRECTORY, 0) : -1;
  if (fd < 0) {
    fail_system(error, errno, "open", folder);
    return NULL;
  }
  /* The token comes from the folder's own path, so a copy cannot sweep for the original. */
  g_autoptr(Journal) journal = journal_new(canonical);
  StagingArea *staging = g_new(StagingArea, 1);
  *staging = (StagingArea){context, NULL, fd, journal_outer_prefix(journal)};
  if (!context) return staging;
  pthread_mutex_lock(&context->callback_lock);
  atomic_store(&staging->next, atomic_load(&context->stagings));
  atomic_store(&context->stagings, staging);
  pthread_mutex_unlock(&context->callback_lock);
  return staging;
}

void staging_free(StagingArea *staging) {
  if (!staging) return;
  if (staging->context) {
    pthread_mutex_lock(&staging->context->callback_lock);
    _Atomic(StagingArea *) *link = &staging->context->stagings;
    while (atomic_load(link) != staging) link = &atomic_load(link)->next;
    atomic_store(link, atomic_load(&staging->next));
    pthread_mutex_unlock(&staging->context->callback_lock);
  }
  descriptor_close(staging->folder);
  g_free(staging->outer_prefix);
  g_free(staging);
}

static void sweep(int base, const char *path, const char *prefix) {
  g_auto(Descriptor) folder = file_open_at(base, path, O_RDONLY | O_DIRECTORY, 0);
  struct dirent64 batch[16];
  for (ssize_t size; folder >= 0 && (size = getdents64(folder, batch, sizeof batch)) > 0;) {
    for (ssize_t at = 0; at < size;) {
      const struct dirent64 *file = (const void *)((const char *)batch + at);
      if (strncmp(file->d_name, prefix, strlen(prefix)) == 0)
        (void)unlinkat(folder, file->d_name, 0);
      at += file->d_reclen;
    }
  }
}

void staging_sweep(const StagingArea *staging) {
  g_auto(Descriptor) list =
      file_open_at(staging->folder, OUTER_FOLDERS_NAME, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, 0);
  char path[PATH_MAX];
  ssize_t size = 0;
  for (off_t at = 0; list >= 0 && (size = pread(list, path, sizeof path, at)) > 0;) {
    if (path[0] != '/' || !memchr(path, '\0', (size_t)size)) break;
    sweep(AT_FDCWD, path, staging->outer_prefix);
    at += (off_t)strlen(path) + 1;
  }
  sweep(staging->folder, ".", STAGED_PREFIX);
}

void cwbc_context_abandon(CwbcContext *context) {
  cwbc_context_cancel(context);
  for (const StagingArea *staging = atomic_load(&context->stagings); staging;
       staging = atomic_load(&staging->next)) {
    /* A commit that has its journal is for the next command to finish. */
    if (faccessat(staging->folder, JOURNAL_NAME, F_OK, 0) == 0 || errno != ENOENT) continue;
    staging_sweep(staging);
    (void)unlinkat(staging->folder, LOCK_NAME, 0);
  }
}
