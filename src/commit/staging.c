/* Creates staged files, and removes those of a commit that will not happen.
 *
 * cwbc_context_abandon() sweeps them up in a signal handler, or when memory has run out, so the
 * sweep makes only system calls. The other threads run on meanwhile. A file that one of them made
 * after the sweep would stay, and a journal that one put in place would list files that are gone.
 * So the two sides take their steps in opposite order:
 *
 *   a thread that makes a name                the thread that abandons
 *   ---------------------------------------   ---------------------------------------
 *   1 counts itself in `naming`               1 cancels the context
 *   2 gives up if the context is cancelled    2 waits until `naming` is 0
 *   3 makes the name, and counts itself out   3 sweeps, unless there is a journal
 *
 * However they interleave, either the first sees the cancelling or the second waits for it. */
#include "commit/staging.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commit/lock.h"
#include "io/file.h"

enum { NAP_MILLISECONDS = 1 };

struct StagingArea {
  CwbcContext *context; /* NULL until it is registered */
  _Atomic(StagingArea *) next;
  atomic_size_t naming; /* the threads that are creating or renaming a file */
  int folder;
  char *outer_prefix;
};

StagingArea *staging_new(const char *folder, GError **error) {
  g_autofree char *canonical = realpath(folder, NULL);
  const int fd = canonical ? file_open_at(AT_FDCWD, folder, O_PATH | O_DIRECTORY, 0) : -1;
  if (fd < 0) {
    fail_system(error, errno, "write to the folder", folder);
    return NULL;
  }
  /* The token comes from the folder's own path, so a copy cannot sweep for the original. */
  g_autoptr(Journal) journal = journal_new(canonical);
  StagingArea *staging = g_new(StagingArea, 1);
  *staging = (StagingArea){.folder = fd, .outer_prefix = journal_outer_prefix(journal)};
  return staging;
}

void staging_register(StagingArea *staging, CwbcContext *context) {
  staging->context = context;
  pthread_mutex_lock(&context->callback_lock);
  atomic_store(&staging->next, atomic_load(&context->stagings));
  atomic_store(&context->stagings, staging);
  pthread_mutex_unlock(&context->callback_lock);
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

/* ---- Making names ---- */

/* Until end_naming() the thread takes no signal and must not allocate: either could make it
 * abandon the context, and so wait for itself. Returns whether it may make the name. */
static bool begin_naming(StagingArea *staging, sigset_t *earlier) {
  if (!staging) return true;
  sigset_t all;
  (void)sigfillset(&all);
  (void)pthread_sigmask(SIG_BLOCK, &all, earlier);
  atomic_fetch_add(&staging->naming, 1);
  if (!atomic_load(&staging->context->cancelled)) return true;
  errno = ECANCELED;
  return false;
}

static void end_naming(StagingArea *staging, const sigset_t *earlier) {
  if (!staging) return;
  const int saved = errno;
  atomic_fetch_sub(&staging->naming, 1);
  (void)pthread_sigmask(SIG_SETMASK, earlier, NULL);
  errno = saved;
}

int staging_create(StagingArea *staging, const char *path, uint32_t mode) {
  sigset_t earlier;
  const int fd = begin_naming(staging, &earlier)
                     ? file_open_at(AT_FDCWD, path, O_RDWR | O_CREAT | O_EXCL, mode)
                     : -1;
  end_naming(staging, &earlier);
  return fd;
}

bool staging_rename(StagingArea *staging, const char *from, const char *to) {
  sigset_t earlier;
  const bool renamed = begin_naming(staging, &earlier) && file_rename_at(AT_FDCWD, from, to);
  end_naming(staging, &earlier);
  return renamed;
}

/* ---- Removing them ---- */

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
    while (atomic_load(&staging->naming) > 0) (void)poll(NULL, 0, NAP_MILLISECONDS);
    /* A commit that has its journal is for the next command to finish. */
    if (faccessat(staging->folder, JOURNAL_NAME, F_OK, 0) == 0 || errno != ENOENT) continue;
    staging_sweep(staging);
    (void)unlinkat(staging->folder, LOCK_NAME, 0);
  }
}
