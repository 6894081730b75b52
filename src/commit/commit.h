/* The way from staged files to published ones, in the order that a loss of power calls for. */
#ifndef CWBC_COMMIT_COMMIT_H
#define CWBC_COMMIT_COMMIT_H

#include "base/context.h"
#include "commit/flusher.h"
#include "commit/journal.h"
#include "commit/lock.h"
#include "commit/output.h"

typedef struct {
  CwbcContext *context;
  const char *folder;
  const FolderLock *lock;
  Flusher *flusher;
  const Journal *journal;
  Output **outputs; /* the staged files of the record's steps */
  size_t count;
} Commit;

CHECKED bool commit_run(const Commit *commit, GError **error);

#endif
