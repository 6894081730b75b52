/* A transaction stages new files under hidden names, and then commits them all at once.
 *
 * One rename is atomic, but a corpus has many files. So the commit first writes a journal that
 * lists its steps, and the rename that puts the journal in place decides for all of them. Say that
 * word.corpus and the registry entry are replaced, and that word.crc is outdated:
 *
 *   after      on disk                                 after a crash, the next command
 *   ---------  --------------------------------------  ---------------------------------------
 *   1 staging  the old corpus; .cwbc-lock;             finds no journal, and removes the staged
 *              .cwbc-staged-new-word.corpus, and a     files: the old corpus stands
 *              staged entry in the registry
 *   2 syncing  the same, now safe from a power cut     does the same
 *   3 journal  also .cwbc-commit                       does 4 to 6
 *   4 removal  no word.crc and no word.corpus; the     repeats 4, which changes nothing, and
 *              old entry still leads to the folder     does 5 and 6
 *   5 renames  the new entry, and then the new         passes over each step whose staged file
 *              word.corpus                             is gone, and does the others and 6
 *   6 the end  the new corpus; no journal, no lock     has nothing to do
 *
 * All old data files go before any new one appears. So CWB's tools, which know of no journal,
 * may find files missing, but never old and new ones mixed. The folders are synced between the
 * stages, so that a power cut cannot keep a later change and lose an earlier one.
 *
 * This file does 1 to 3. recovery.c does 4 to 6, for the commit and after a crash alike. staging.c
 * removes the staged files if the commit does not come about. */
#include "commit/transaction.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/parallel.h"
#include "commit/file_times.h"
#include "commit/journal.h"
#include "commit/lock.h"
#include "commit/recovery.h"
#include "io/file.h"
#include "io/paths.h"

typedef struct {
  Output *output;
  StepKind kind;
  char *path; /* as in the journal; NULL for a scratch file */
} StagedFile;

struct Transaction {
  CwbcContext *context;
  char *folder, *canonical;
  FolderLock *lock;
  StagingArea *staging;
  Flusher *flusher;
  Journal *journal; /* its steps are added by the commit */

  pthread_mutex_t mutex;
  Access access;
  bool keeps_checksums;
  GPtrArray *staged;
  GHashTable *targets;   /* the paths in `staged`, to their outputs */
  GHashTable *parents;   /* a folder as the caller spells it, to its canonical path */
  GPtrArray *removals;   /* as the caller spells them */
  Output *outer_folders; /* the file OUTER_FOLDERS_NAME, or NULL */
  uint64_t scratch_count;
};

static void staged_free(void *item) {
  StagedFile *staged = item;
  output_free(staged->output);
  g_free(staged->path);
  g_free(staged);
}

static bool fail_unreachable(const char *folder, int number, GError **error) {
  if (number != ENOENT) return fail_system(error, number, "write to the folder", folder);
  return fail(error, CWBC_ERROR_NOT_FOUND,
              "%s: cannot write to the folder: %s\nCheck the spelling, or create it with mkdir -p.",
              folder, g_strerror(number));
}

Transaction *transaction_begin(CwbcContext *context, const char *folder, GError **error) {
  g_autofree char *canonical = realpath(folder, NULL);
  if (!canonical) {
    fail_unreachable(folder, errno, error);
    return NULL;
  }
  /* Declared first to be released last: a registered staging area needs the lock. */
  g_autoptr(FolderLock) lock = NULL;
  g_autoptr(StagingArea) staging = staging_new(folder, error);
  lock = staging ? folder_lock(folder, LOCK_TO_WRITE, error) : NULL;
  if (!lock) return NULL;
  staging_register(staging, context);
  if (!clear_up(staging, folder, error)) return NULL;
  Transaction *transaction = g_new(Transaction, 1);
  *transaction = (Transaction){
      .context = context,
      .folder = g_strdup(folder),
      .canonical = g_strdup(canonical),
      .lock = g_steal_pointer(&lock),
      .staging = g_steal_pointer(&staging),
      .flusher = flusher_new(),
      .journal = journal_new(canonical),
      .access = ACCESS_DEFAULT,
      .staged = g_ptr_array_new_with_free_func(staged_free),
      .targets = g_hash_table_new(g_str_hash, g_str_equal),
      .parents = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free),
      .removals = g_ptr_array_new_with_free_func(g_free),
  };
  pthread_mutex_init(&transaction->mutex, NULL);
  return transaction;
}

void transaction_free(Transaction *transaction) {
  if (!transaction) return;
  flusher_free(transaction->flusher);
  g_hash_table_unref(transaction->targets);
  g_ptr_array_unref(transaction->staged);
  output_free(transaction->outer_folders);
  staging_free(transaction->staging);
  folder_unlock(transaction->lock);
  g_hash_table_unref(transaction->parents);
  g_ptr_array_unref(transaction->removals);
  journal_free(transaction->journal);
  pthread_mutex_destroy(&transaction->mutex);
  g_free(transaction->canonical);
  g_free(transaction->folder);
  g_free(transaction);
}

void transaction_set_access(Transaction *transaction, int32_t mode, int64_t group) {
  pthread_mutex_lock(&transaction->mutex);
  transaction->access =
      (Access){.mode = mode, .owner = -1, .group = group, .group_required = group >= 0};
  pthread_mutex_unlock(&transaction->mutex);
}

void transaction_keep_checksums(Transaction *transaction) { transaction->keeps_checksums = true; }

const CwbcContext *transaction_context(const Transaction *transaction) {
  return transaction->context;
}

const char *transaction_folder(const Transaction *transaction) { return transaction->folder; }

/* ---- Staging; the static functions need the mutex ---- */

static Output *new_own_file(const Transaction *transaction, const char *name, GError **error) {
  g_autofree char *path = g_build_filename(transaction->folder, name, NULL);
  return output_new(transaction->staging, path, NULL, ACCESS_DEFAULT, NULL, error);
}

/* Lists a folder other than the data folder, so that recovery finds the files staged there. */
static bool note_outer_folder(Transaction *transaction, const char *folder, GError **error) {
  if (!transaction->outer_folders) {
    transaction->outer_folders = new_own_file(transaction, OUTER_FOLDERS_NAME, error);
  }
  Output *list = transaction->outer_folders;
  return list && output_append(list, folder, strlen(folder) + 1, error) &&
         output_finish(list, error);
}

/* `path` as the journal lists it: a plain name within the data folder, or else absolute. */
static char *path_in_journal(Transaction *transaction, const char *path, GError **error) {
  g_autofree char *parent = g_path_get_dirname(path);
  char *canonical = g_hash_table_lookup(transaction->parents, parent);
  const bool is_new = !canonical;
  if (is_new) {
    canonical = realpath(parent, NULL);
    if (!canonical) {
      fail_system(error, errno, "create", path);
      return NULL;
    }
    g_hash_table_insert(transaction->parents, g_steal_pointer(&parent), canonical);
  }
  g_autofree char *name = g_path_get_basename(path);
  if (strcmp(canonical, transaction->canonical) == 0) return g_steal_pointer(&name);
  if (is_new && !note_outer_folder(transaction, canonical, error)) return NULL;
  return g_build_filename(canonical, name, NULL);
}

static Output *keep(Transaction *transaction, Output *output, StepKind kind, const char *path) {
  if (!output) return NULL;
  StagedFile *staged = g_new(StagedFile, 1);
  *staged = (StagedFile){output, kind, g_strdup(path)};
  g_ptr_array_add(transaction->staged, staged);
  if (path) g_hash_table_insert(transaction->targets, staged->path, output);
  return output;
}

static Output *stage(Transaction *transaction, StepKind kind, const char *path, GError **error) {
  g_autofree char *listed = path_in_journal(transaction, path, error);
  if (!listed) return NULL;
  if (!journal_accepts(listed) || g_hash_table_contains(transaction->targets, listed)) {
    error_set(error, CWBC_ERROR_USAGE,
              "%s: this name is reserved, or two files would have it\nChoose another name.", path);
    return NULL;
  }
  g_autofree char *parent = g_path_get_dirname(path);
  g_autofree char *name = journal_staged_name(transaction->journal, kind, listed);
  g_autofree char *staged = g_build_filename(parent, name, NULL);
  Output *output = output_new(transaction->staging, staged, path, transaction->access,
                              transaction->flusher, error);
  if (output && transaction->keeps_checksums) output_keep_checksum(output);
  return keep(transaction, output, kind, listed);
}

Output *transaction_create(Transaction *transaction, const char *path, GError **error) {
  pthread_mutex_lock(&transaction->mutex);
  Output *output = stage(transaction, STEP_REPLACE, path, error);
  pthread_mutex_unlock(&transaction->mutex);
  return output;
}

static bool fill(Output *output, const void *bytes, size_t size, GError **error) {
  return output && output_write_at(output, 0, bytes, size, error) && output_finish(output, error);
}

bool transaction_write(Transaction *transaction, const char *path, const void *bytes, size_t size,
                       GError **error) {
  return fill(transaction_create(transaction, path, error), bytes, size, error);
}

bool transaction_write_entry(Transaction *transaction, const char *path, const char *text,
                             GError **error) {
  if (is_stream(path)) return stream_write(path, text, strlen(text), error);
  g_autofree char *target = follow_link(path);
  pthread_mutex_lock(&transaction->mutex);
  Output *output = stage(transaction, STEP_ENTRY, target, error);
  pthread_mutex_unlock(&transaction->mutex);
  return fill(output, text, strlen(text), error);
}

Output *transaction_scratch(Transaction *transaction, GError **error) {
  pthread_mutex_lock(&transaction->mutex);
  g_autofree char *name =
      g_strdup_printf(STAGED_PREFIX "scratch-%" G_GUINT64_FORMAT, transaction->scratch_count++);
  Output *output = keep(transaction, new_own_file(transaction, name, error), STEP_KINDS, NULL);
  pthread_mutex_unlock(&transaction->mutex);
  return output;
}

void transaction_discard(Transaction *transaction, Output *output) {
  StagedFile *found = NULL;
  pthread_mutex_lock(&transaction->mutex);
  for (guint i = transaction->staged->len; !found && i-- > 0;) {
    const StagedFile *staged = transaction->staged->pdata[i];
    if (staged->output != output) continue;
    if (staged->path) g_hash_table_remove(transaction->targets, staged->path);
    found = g_ptr_array_steal_index(transaction->staged, i);
  }
  pthread_mutex_unlock(&transaction->mutex);
  if (found) staged_free(found); /* removing a large file takes a while */
}

void transaction_remove(Transaction *transaction, const char *path) {
  pthread_mutex_lock(&transaction->mutex);
  g_ptr_array_add(transaction->removals, g_strdup(path));
  pthread_mutex_unlock(&transaction->mutex);
}

Output *transaction_staged(Transaction *transaction, const char *path) {
  pthread_mutex_lock(&transaction->mutex);
  g_autofree char *listed = path_in_journal(transaction, path, NULL);
  Output *output = listed ? g_hash_table_lookup(transaction->targets, listed) : NULL;
  pthread_mutex_unlock(&transaction->mutex);
  return output;
}

/* ---- What the commit will do ---- */

static bool finish_change(void *changes, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  Output *output = ((FileChange *)changes)[task].output;
  return !output || output_finish(output, error);
}

GArray *transaction_changes(Transaction *transaction, GError **error) {
  g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(FileChange));
  for (guint i = 0; i < transaction->removals->len; i++) {
    const FileChange change = {name_in_folder(transaction->removals->pdata[i], transaction->folder),
                               NULL};
    if (change.name && !g_hash_table_contains(transaction->targets, change.name))
      g_array_append_val(changes, change);
  }
  for (guint i = 0; i < transaction->staged->len; i++) {
    const StagedFile *staged = transaction->staged->pdata[i];
    const FileChange change = {staged->path, staged->output};
    if (staged->kind == STEP_REPLACE && staged->path[0] != '/') g_array_append_val(changes, change);
  }
  return parallel_for(transaction->context, changes->len, finish_change, changes->data, error)
             ? g_steal_pointer(&changes)
             : NULL;
}

/* ---- The commit, up to the journal ---- */

static bool add_removal(Transaction *transaction, const char *path, GError **error) {
  struct stat status;
  if (lstat(path, &status) != 0) {
    return errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG ||
           fail_system(error, errno, "examine", path);
  }
  if (S_ISDIR(status.st_mode)) return true;
  g_autofree char *listed = path_in_journal(transaction, path, error);
  if (!listed) return false;
  if (g_hash_table_contains(transaction->targets, listed)) return true;
  if (listed[0] == '/') return stage(transaction, STEP_REMOVE, path, error) != NULL;
  if (!check_replaceable(path, &status, error)) return false;
  journal_add(transaction->journal, STEP_REMOVE, listed);
  return true;
}

/* Completes the journal, and lists the files that it will publish. */
static bool complete_journal(Transaction *transaction, GPtrArray *outputs, GError **error) {
  for (guint i = 0; i < transaction->removals->len; i++) {
    if (!add_removal(transaction, transaction->removals->pdata[i], error)) return false;
  }
  for (guint i = 0; i < transaction->staged->len; i++) {
    const StagedFile *staged = transaction->staged->pdata[i];
    if (!staged->path) continue;
    journal_add(transaction->journal, staged->kind, staged->path);
    g_ptr_array_add(outputs, staged->output);
  }
  return true;
}

static bool finish_one(void *outputs, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  return output_finish(((void **)outputs)[task], error);
}

static bool sync_one(void *outputs, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  return output_sync(((void **)outputs)[task], error);
}

static bool set_all_metadata(const Transaction *transaction, const GPtrArray *outputs,
                             GError **error) {
  struct timespec now;
  if (!folder_lock_time(transaction->lock, &now, error)) return false;
  AccessLosses lost = {0};
  for (size_t i = 0; i < outputs->len; i++) {
    if (!output_set_metadata(outputs->pdata[i], &now, &lost, error)) return false;
  }
  access_warn(transaction->context, transaction->folder, &lost);
  return true;
}

/* Each pass goes over all files before the next starts. So the disk has all the work at once, and
 * the file system stores the metadata of all files with the first sync. */
static bool make_durable(const Transaction *transaction, const GPtrArray *outputs, GError **error) {
  return parallel_for(transaction->context, outputs->len, finish_one, outputs->pdata, error) &&
         set_all_metadata(transaction, outputs, error) &&
         parallel_for(transaction->context, outputs->len, sync_one, outputs->pdata, error) &&
         flusher_stop(transaction->flusher, error) &&
         order_file_times(transaction->context, transaction->folder, outputs, error) &&
         sync_folders(transaction->folder, transaction->journal, error);
}

/* Renaming the journal into place is the moment of the commit. */
static bool write_journal(const Transaction *transaction, GError **error) {
  g_autofree char *text = journal_format(transaction->journal);
  g_autofree char *path = g_build_filename(transaction->folder, JOURNAL_NAME, NULL);
  g_autofree char *staged = g_build_filename(transaction->folder, STAGED_PREFIX "commit", NULL);
  /* Whoever may write to the folder must be able to finish the commit. */
  const Access readable = {.mode = S_IRUSR | S_IWUSR | S_IRGRP | S_IROTH, .owner = -1, .group = -1};
  return file_install(transaction->staging, staged, path, readable, text, strlen(text), error);
}

/* ---- After the journal ----
 *
 * Freeing a large file's blocks takes far longer than removing its name, and happens only when its
 * last descriptor is closed. Holding the large files open keeps that out of the time in which
 * readers find files missing, and lets it run in parallel afterwards. */

enum { LARGE_FILE = 1 << 20, MOST_HELD = 64 };

typedef struct {
  int fds[MOST_HELD];
  size_t count;
} HeldFiles;

static HeldFiles hold_large_files(const Transaction *transaction) {
  HeldFiles held = {0};
  const GArray *steps = transaction->journal->steps;
  for (guint i = 0; i < steps->len && held.count < MOST_HELD; i++) {
    g_autofree char *path = step_target(&g_array_index(steps, JournalStep, i), transaction->folder);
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

/* The journal cannot be taken back. After a fault this tries once more, to leave a whole corpus. */
static bool carry_out(const Transaction *transaction, GError **error) {
  g_autoptr(GError) cause = NULL;
  if (publish(transaction->folder, transaction->journal, geteuid(), &cause)) return true;
  const bool in_place = publish(transaction->folder, transaction->journal, geteuid(), NULL);
  return fail(error, CWBC_ERROR_SYSTEM, "%s\n%s", cause->message,
              in_place ? "The new files are in place, but may not be safely on disk."
                       : "The next cwbc command on this corpus will put the new files in place.");
}

bool transaction_commit(Transaction *transaction, GError **error) {
  g_autoptr(GPtrArray) outputs = g_ptr_array_new();
  if (!complete_journal(transaction, outputs, error)) return false;
  if (transaction->journal->steps->len == 0) return true;
  if (!make_durable(transaction, outputs, error) || !write_journal(transaction, error))
    return false;
  for (size_t i = 0; i < outputs->len; i++) output_hand_over(outputs->pdata[i]);
  HeldFiles held = hold_large_files(transaction);
  const bool done = carry_out(transaction, error);
  release(transaction->context, &held);
  return done;
}
