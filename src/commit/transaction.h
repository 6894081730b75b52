/* Changes a data folder wholly or not at all. Staging is thread-safe. */
#ifndef CWBC_COMMIT_TRANSACTION_H
#define CWBC_COMMIT_TRANSACTION_H

#include "base/context.h"
#include "commit/output.h"

typedef struct Transaction Transaction;

/* Locks `folder`, which must exist, and clears up after an interrupted writer. If another process
 * holds the lock, fails with CWBC_ERROR_BUSY. */
CHECKED Transaction *transaction_begin(CwbcContext *context, const char *folder, GError **error);
/* Unlocks. Without a commit, nothing has changed and nothing is left behind. */
void transaction_free(Transaction *transaction);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Transaction, transaction_free)

/* Mode bits and group for the files that are staged from now on; -1 leaves either as it would be:
 * that of the file replaced, or else the default. */
void transaction_set_access(Transaction *transaction, int32_t mode, int64_t group);

/* Has the checksums computed of the files that are staged from now on, as they are written. */
void transaction_keep_checksums(Transaction *transaction);
/* What it was begun with. */
const CwbcContext *transaction_context(const Transaction *transaction);
const char *transaction_folder(const Transaction *transaction);

/* Stages a file that the commit moves to `path`, which may be on another file system. */
CHECKED Output *transaction_create(Transaction *transaction, const char *path, GError **error);
/* Stages a whole file at once. */
CHECKED bool transaction_write(Transaction *transaction, const char *path, const void *bytes,
                               size_t size, GError **error);
/* Stages a registry entry. Unlike a data file it is never missing during the commit, so that the
 * next command can find the folder. A link is followed, and a device or pipe is written at once. */
CHECKED bool transaction_write_entry(Transaction *transaction, const char *path, const char *text,
                                     GError **error);
/* A file for temporary data, which is neither synced nor published. */
CHECKED Output *transaction_scratch(Transaction *transaction, GError **error);
/* Withdraws a staged or scratch file, and frees it. */
void transaction_discard(Transaction *transaction, Output *output);
/* Has the commit remove `path`, if it exists and no file is staged for it. */
void transaction_remove(Transaction *transaction, const char *path);

/* The file that is staged for `path`, or NULL. */
Output *transaction_staged(Transaction *transaction, const char *path);

/* What the commit will do to a file in the data folder itself. */
typedef struct {
  const char *name;
  Output *output; /* the finished file that takes its place, or NULL if it is removed */
} FileChange;

/* An array of FileChange, without any registry entry. It is valid until the commit. */
CHECKED GArray *transaction_changes(Transaction *transaction, GError **error);

/* All published files get one modification time, so none looks older than its sources. */
CHECKED bool transaction_commit(Transaction *transaction, GError **error);

/* For readers: finishes a commit that was interrupted in `folder`, or waits for one that is under
 * way, and sets `finished` if there was one: the registry entry may then have changed. Without the
 * right to write there, the error says what to run. */
CHECKED bool transaction_recover(const char *folder, bool *finished, GError **error);

#endif
