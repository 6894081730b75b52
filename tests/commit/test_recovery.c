#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "commit/lock.h"
#include "commit/recovery.h"
#include "commit/transaction.h"
#include "support/support.h"

SCRATCH_SUITE(recovery);

static GError *error;

static void begin_and_end(void) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(Transaction) transaction = transaction_begin(context, "data", &error);
  assert_ok(transaction);
}

static void put_journal(const char *steps) {
  g_autofree char *body = g_strconcat("cwbc commit 1\ntoken 0123456789abcdef\n", steps, NULL);
  const uLong checksum = crc32_z(0, (const Bytef *)body, strlen(body));
  g_autofree char *text = g_strdup_printf("%scrc32 %08lx\n", body, checksum);
  put_text_file("data/" JOURNAL_NAME, text);
}

static void put_outer_journal(const char *word) {
  g_autofree char *here = g_get_current_dir();
  g_autofree char *step = g_strdup_printf("%s %s/registry/c\n", word, here);
  put_journal(step);
}

Test(recovery, the_sample_journal_is_finished) {
  g_autofree char *path = testdata_path("commit/version-1");
  g_autofree char *journal = get_file(path, NULL);
  put_text_file("data/" JOURNAL_NAME, journal);
  put_text_file("data/word.corpus.rev", "1");
  put_text_file("data/word.corpus", "2");
  put_text_file("data/word.lexicon", "1");
  put_text_file("data/.cwbc-staged-new-word.lexicon", "2");
  put_text_file("data/.cwbc-staged-new-two words", "2");
  put_text_file("data/.cwbc-staged-scratch-0", "");
  bool finished = false;
  assert_ok(transaction_recover("data", &finished, &error));
  cr_assert(finished);
  assert_holds("data", "two words=2 word.corpus=2 word.lexicon=2");
}

Test(recovery, a_damaged_journal_changes_nothing) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  static const char *const STEPS[] = {
      "remove ../registry/c\n", "remove ..%2Fregistry%2Fc\n", "remove ..\n", "remove \n",
      "remove a%00b\n",         "remove .cwbc-lock\n",        "erase a\n",   "remove a",
  };
  put_text_file("data/a", "1");
  put_text_file("registry/c", "1");
  for (size_t i = 0; i < G_N_ELEMENTS(STEPS); i++) {
    put_journal(STEPS[i]);
    assert_refused(transaction_recover("data", NULL, &error), "is damaged");
  }
  put_journal("remove a\n");
  size_t size = 0;
  g_autofree char *good = get_file("data/" JOURNAL_NAME, &size);
  for (size_t at = 0; at < size; at++) {
    put_file("data/" JOURNAL_NAME, good, at);
    assert_refused(transaction_begin(context, "data", &error), JOURNAL_NAME);
    good[at] ^= 1;
    put_file("data/" JOURNAL_NAME, good, size);
    assert_refused(transaction_recover("data", NULL, &error), JOURNAL_NAME);
    good[at] ^= 1;
  }
  put_text_file("data/" JOURNAL_NAME, "cwbc commit 2\n");
  assert_refused(transaction_recover("data", NULL, &error), "another version");
  cr_assert(unlink("data/" JOURNAL_NAME) == 0);
  assert_holds("data", "a=1");
  assert_holds("registry", "c=1");
}

Test(recovery, what_was_written_since_the_journal_is_not_replaced) {
  put_text_file("data/.cwbc-staged-new-a", "2");
  put_journal("replace a\n");
  put_text_file("data/a", "3");
  const struct timespec earlier = {.tv_sec = time(NULL) - 100};
  cr_assert(utimensat(AT_FDCWD, "data/" JOURNAL_NAME, (struct timespec[]){earlier, earlier}, 0) ==
            0);
  assert_refused(transaction_recover("data", NULL, &error), "data/a: this file was written after");
  cr_assert(utimensat(AT_FDCWD, "data/" JOURNAL_NAME, NULL, 0) == 0);
  assert_ok(transaction_recover("data", NULL, &error));
  assert_holds("data", "a=2");
}

Test(recovery, only_a_writer_clears_up_after_another_machine) {
  put_text_file("data/" LOCK_NAME, "another machine");
  put_text_file("data/.cwbc-staged-new-a", "2");
  assert_ok(transaction_recover("data", NULL, &error));
  assert_holds("data", LOCK_NAME "=another machine .cwbc-staged-new-a=2");
  begin_and_end();
  assert_holds("data", "");
}

Test(recovery, a_step_in_another_folder_needs_its_staged_file) {
  static const char *const WORDS[] = {"remove", "entry", "replace"};
  put_text_file("registry/c", "1");
  for (size_t i = 0; i < G_N_ELEMENTS(WORDS); i++) {
    put_outer_journal(WORDS[i]);
    put_text_file("data/.cwbc-staged-new-c", "2");
    assert_ok(transaction_recover("data", NULL, &error));
    assert_holds("registry", "c=1");
  }
  put_outer_journal("remove");
  put_text_file("registry/.cwbc-0123456789abcdef-old-c", "");
  assert_ok(transaction_recover("data", NULL, &error));
  assert_holds("registry", "");
}

Test(recovery, root_does_not_lend_its_rights_in_a_sticky_folder) {
  if (geteuid() != 0) cr_skip_test("it takes root to make another user's file");
  put_text_file("registry/c", "1");
  put_text_file("registry/.cwbc-0123456789abcdef-new-c", "2");
  cr_assert(chown("registry/.cwbc-0123456789abcdef-new-c", 12, 34) == 0);
  cr_assert(chmod("registry", 01777) == 0);
  put_outer_journal("entry");
  assert_refused(transaction_recover("data", NULL, &error), "not permitted");
  assert_holds("registry", ".cwbc-0123456789abcdef-new-c=2 c=1");
}

static void *finish_slowly(void *lock) {
  g_usleep(30000);
  g_autoptr(StagingArea) staging = staging_new("data", NULL);
  const bool done = clear_up(staging, "data", NULL);
  folder_unlock(lock);
  return GINT_TO_POINTER(done);
}

Test(recovery, a_reader_waits_for_a_commit_in_another_thread) {
  FolderLock *lock = folder_lock("data", LOCK_TO_WRITE, &error);
  put_text_file("data/.cwbc-staged-new-a", "2");
  put_journal("replace a\n");
  pthread_t writer;
  cr_assert(lock && pthread_create(&writer, NULL, finish_slowly, lock) == 0);
  assert_ok(transaction_recover("data", NULL, &error));
  cr_assert(access("data/a", F_OK) == 0);
  void *outcome = NULL;
  cr_assert(pthread_join(writer, &outcome) == 0 && outcome);
}

Test(recovery, a_writer_waits_for_a_reader_in_another_thread) {
  FolderLock *lock = folder_lock("data", LOCK_TO_CLEAR_UP, &error);
  pthread_t reader;
  cr_assert(lock && pthread_create(&reader, NULL, finish_slowly, lock) == 0);
  begin_and_end();
  pthread_join(reader, NULL);
  assert_holds("data", "");
}
