#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/parallel.h"
#include "commit/lock.h"
#include "commit/transaction.h"
#include "support/support.h"

static CwbcContext *context;
static GError *error;

static void set_up(void) {
  scratch_enter();
  context = cwbc_context_new();
}

static void tear_down(void) {
  g_clear_pointer(&context, cwbc_context_free);
  scratch_leave();
}

TestSuite(transaction, .init = set_up, .fini = tear_down);

static Transaction *begin(void) {
  Transaction *transaction = transaction_begin(context, "data", &error);
  assert_ok(transaction);
  return transaction;
}

static void stage(Transaction *transaction, const char *path, const char *text) {
  assert_ok(transaction_write(transaction, path, text, strlen(text), &error));
}

static void commit(Transaction *transaction) {
  assert_ok(transaction_commit(transaction, &error));
  transaction_free(transaction);
}

static struct stat status_of(const char *path) {
  struct stat status;
  cr_assert(lstat(path, &status) == 0, "%s is missing", path);
  return status;
}

static Transaction *stage_a_change(void) {
  put_text_file("data/.info", "mine");
  put_text_file("data/a", "1");
  put_text_file("data/b", "1");
  put_text_file("registry/c", "1");
  put_text_file("registry/d", "1");
  Transaction *transaction = begin();
  transaction_remove(transaction, "data/a");
  transaction_remove(transaction, "data/b");
  transaction_remove(transaction, "data/none");
  transaction_remove(transaction, "registry/d");
  transaction_remove(transaction, "registry/d");
  stage(transaction, "./data/../data/a", "2");
  stage(transaction, "data/e f%\n", "");
  assert_ok(transaction_write_entry(transaction, "registry/c", "2", &error));
  assert_ok(transaction_scratch(transaction, &error));
  return transaction;
}

/* ---- Committing ---- */

Test(transaction, a_commit_changes_all_and_leaves_nothing_of_its_own) {
  commit(stage_a_change());
  assert_holds("data", ".info=mine a=2 e f%\n=");
  assert_holds("registry", "c=2");
  const struct timespec one = status_of("data/a").st_mtim;
  const struct timespec other = status_of("registry/c").st_mtim;
  cr_assert(one.tv_sec == other.tv_sec && one.tv_nsec == other.tv_nsec);
}

Test(transaction, without_a_commit_nothing_changes) {
  transaction_free(stage_a_change());
  Transaction *cancelled = stage_a_change();
  cwbc_context_cancel(context);
  assert_refused(transaction_commit(cancelled, &error), "interrupted");
  transaction_free(cancelled);
  assert_holds("data", ".info=mine a=1 b=1");
  assert_holds("registry", "c=1 d=1");
}

Test(transaction, abandoning_removes_all_that_is_staged) {
  cr_assert(mkdir("other", 0777) == 0);
  transaction_free(begin());
  g_autoptr(Transaction) first = stage_a_change();
  g_autoptr(Transaction) second = transaction_begin(context, "other", &error);
  stage(second, "other/a", "2");
  cwbc_context_abandon(context);
  assert_refused(transaction_scratch(first, &error), "interrupted");
  assert_refused(transaction_create(second, "other/b", &error), "interrupted");
  assert_holds("data", ".info=mine a=1 b=1");
  assert_holds("registry", "c=1 d=1");
  assert_holds("other", "");
}

Test(transaction, a_second_writer_is_refused_and_a_reader_does_no_harm) {
  Transaction *first = stage_a_change();
  assert_refused(transaction_begin(context, "./data/", &error), "another process is writing");
  bool finished = true;
  assert_ok(transaction_recover("data", &finished, &error));
  cr_assert_not(finished);
  commit(first);
  commit(begin());
  assert_holds("data", ".info=mine a=2 e f%\n=");
}

Test(transaction, bad_targets_are_refused_before_anything_changes) {
  assert_refused(transaction_begin(context, "gone", &error), "gone: cannot write to the folder");
  g_autoptr(Transaction) transaction = begin();
  stage(transaction, "data/a", "");
  assert_refused(transaction_create(transaction, "./data/a", &error), "two files");
  assert_refused(transaction_create(transaction, "data/" LOCK_NAME, &error), "reserved");
  assert_refused(transaction_create(transaction, "registry", &error), "Is a directory");
  assert_refused(transaction_create(transaction, "registry/", &error), "Is a directory");
  assert_refused(transaction_create(transaction, "gone/a", &error), "gone/a: cannot create");
}

Test(transaction, a_staged_file_that_has_vanished_stops_the_commit) {
  Transaction *transaction = stage_a_change();
  cr_assert(unlink("data/.cwbc-staged-new-a") == 0);
  assert_refused(transaction_commit(transaction, &error), "another process removed");
  transaction_free(transaction);
  assert_holds("data", ".info=mine a=1 b=1");
}

Test(transaction, a_discarded_file_may_be_staged_again) {
  Transaction *transaction = begin();
  transaction_discard(transaction, transaction_create(transaction, "data/a", &error));
  transaction_discard(transaction, transaction_create(transaction, "data/b", &error));
  stage(transaction, "data/a", "2");
  commit(transaction);
  assert_holds("data", "a=2");
}

Test(transaction, a_link_is_followed_only_for_an_entry) {
  put_text_file("shared", "1");
  put_text_file("entry", "1");
  cr_assert(symlink("../shared", "data/a") == 0 && symlink("../entry", "registry/c") == 0);
  Transaction *transaction = begin();
  stage(transaction, "data/a", "2");
  assert_ok(transaction_write_entry(transaction, "registry/c", "2", &error));
  commit(transaction);
  cr_assert(S_ISLNK(status_of("registry/c").st_mode));
  assert_holds("registry", "c=2");
  assert_holds("data", "a=2");
  g_autofree char *shared = get_file("shared", NULL);
  cr_assert_str_eq(shared, "1");
}

Test(transaction, access_is_inherited_or_chosen) {
  const bool is_root = geteuid() == 0;
  umask(077);
  put_text_file("data/a", "1");
  put_text_file("data/b", "1");
  cr_assert(chmod("data/a", 0464) == 0 && (!is_root || chown("data/a", 12, 34) == 0));
  Transaction *transaction = begin();
  stage(transaction, "data/a", "2");
  stage(transaction, "data/new", "2");
  transaction_set_access(transaction, 0660, is_root ? 56 : getegid());
  stage(transaction, "data/b", "2");
  commit(transaction);
  cr_assert_eq(status_of("data/a").st_mode & ALLPERMS, 0464);
  cr_assert_eq(status_of("data/new").st_mode & ALLPERMS, 0600);
  cr_assert_eq(status_of("data/b").st_mode & ALLPERMS, 0660);
  if (!is_root) return;
  cr_assert(status_of("data/a").st_uid == 12 && status_of("data/a").st_gid == 34);
  cr_assert_eq(status_of("data/b").st_gid, 56);
}

Test(transaction, an_access_list_is_inherited) {
  /* Version 2; the owner may write, user 12 may read, the group and others may not. */
  static const char ACL[] =
      "\2\0\0\0\1\0\6\0\xFF\xFF\xFF\xFF\2\0\4\0\14\0\0\0\4\0\0\0\xFF\xFF\xFF\xFF"
      "\20\0\4\0\xFF\xFF\xFF\xFF\40\0\0\0\xFF\xFF\xFF\xFF";
  put_text_file("data/a", "1");
  if (setxattr("data/a", "system.posix_acl_access", ACL, sizeof ACL - 1, 0) != 0) {
    cr_skip_test("the file system has no access lists");
  }
  Transaction *transaction = begin();
  stage(transaction, "data/a", "2");
  commit(transaction);
  char found[sizeof ACL] = {0};
  cr_assert(getxattr("data/a", "system.posix_acl_access", found, sizeof found) > 0);
  cr_assert_arr_eq(found, ACL, sizeof ACL);
}

/* ---- Outputs ---- */

Test(transaction, appended_pieces_of_any_size_come_back) {
  enum { COUNT = 1500000 };
  g_autofree uint32_t *ints = g_new(uint32_t, COUNT);
  g_autofree uint32_t *swapped = g_new(uint32_t, COUNT);
  for (uint32_t i = 0; i < COUNT; i++) store_be32(&swapped[i], ints[i] = i * 2654435761U);
  g_autoptr(Transaction) transaction = begin();
  Output *output = transaction_scratch(transaction, &error);
  assert_ok(output_append(output, "x", 1, &error));
  for (size_t at = 0, turn = 0, size = 0; at < COUNT; at += size, turn++) {
    size = MIN(size + size / 2 + 1, COUNT - at);
    assert_ok(turn % 2 ? output_append_ints(output, ints + at, size, &error)
                       : output_append(output, swapped + at, size * sizeof *ints, &error));
  }
  assert_ok(output_finish(output, &error));
  size_t size = 0;
  g_autofree char *content = get_file(output_staged_path(output), &size);
  cr_assert(size == 1 + COUNT * sizeof *ints && memcmp(content + 1, swapped, size - 1) == 0);
  uint32_t last = 0;
  assert_ok(output_read_at(output, size - sizeof last, &last, sizeof last, &error));
  cr_assert_eq(last, swapped[COUNT - 1]);
}

enum { PIECE = 1 << 20, PIECES = 10 };

static bool write_piece(void *output, size_t task, G_GNUC_UNUSED size_t worker, GError **fault) {
  g_autofree char *piece = g_strnfill(PIECE, (char)('a' + task));
  return output_write_at(output, task * PIECE, piece, PIECE, fault);
}

/* It is large enough to be synced in the background, and to be held open when it is replaced. */
Test(transaction, threads_write_and_replace_a_large_file) {
  context->threads = 3;
  for (size_t pieces = PIECES; pieces >= PIECES - 1; pieces--) {
    Transaction *transaction = begin();
    Output *output = transaction_create(transaction, "data/a", &error);
    assert_ok(output && parallel_for(context, pieces, write_piece, output, &error));
    commit(transaction);
    size_t size = 0;
    g_autofree char *content = get_file("data/a", &size);
    cr_assert_eq(size, pieces * PIECE);
    for (size_t i = 0; i < pieces; i++) cr_assert_eq(content[i * PIECE], (char)('a' + i));
  }
}

enum { MANY = 300, LETTERS = 4 };

static bool write_letter(void *outputs, size_t task, G_GNUC_UNUSED size_t worker, GError **fault) {
  const size_t at = task % LETTERS;
  return output_write_at(((Output **)outputs)[task / LETTERS], at, &"abcd"[at], 1, fault);
}

Test(transaction, threads_write_more_files_than_there_are_descriptors) {
  struct rlimit limit;
  cr_assert(getrlimit(RLIMIT_NOFILE, &limit) == 0);
  limit.rlim_cur = 48;
  cr_assert(setrlimit(RLIMIT_NOFILE, &limit) == 0);
  context->threads = 4;
  Transaction *transaction = begin();
  Output *outputs[MANY];
  for (size_t i = 0; i < MANY; i++) {
    g_autofree char *path = g_strdup_printf("data/%zu", i);
    outputs[i] = transaction_create(transaction, path, &error);
    assert_ok(outputs[i]);
  }
  assert_ok(parallel_for(context, MANY * LETTERS, write_letter, outputs, &error));
  commit(transaction);
  for (size_t i = 0; i < MANY; i++) {
    g_autofree char *path = g_strdup_printf("data/%zu", i);
    g_autofree char *content = get_file(path, NULL);
    cr_assert_str_eq(content, "abcd");
  }
}

/* ---- Abandoning while another thread goes on ---- */

/* Several threads make it likely that one is in the midst of creating a file. */
enum { RACES = 100, CREATORS = 4, MOST_FILES = 1000 };

typedef struct {
  StagingArea *staging;
  atomic_size_t files;
} Race;

static void *create_until_refused(void *argument) {
  Race *race = argument;
  for (size_t number; (number = atomic_fetch_add(&race->files, 1)) < MOST_FILES;) {
    g_autofree char *path = g_strdup_printf("data/" STAGED_PREFIX "%zu", number);
    const int fd = staging_create(race->staging, path, S_IRUSR | S_IWUSR);
    if (fd < 0 || close(fd) != 0) break;
  }
  return NULL;
}

Test(transaction, threads_that_run_on_leave_no_file_after_abandoning) {
  for (size_t round = 0; round < RACES; round++) {
    atomic_store(&context->cancelled, false);
    g_autoptr(StagingArea) staging = staging_new("data", &error);
    assert_ok(staging);
    staging_register(staging, context);
    Race race = {.staging = staging};
    pthread_t threads[CREATORS];
    for (size_t i = 0; i < CREATORS; i++) {
      cr_assert(pthread_create(&threads[i], NULL, create_until_refused, &race) == 0);
    }
    while (atomic_load(&race.files) < CREATORS) g_thread_yield();
    cwbc_context_abandon(context);
    for (size_t i = 0; i < CREATORS; i++) pthread_join(threads[i], NULL);
    assert_holds("data", "");
  }
}
