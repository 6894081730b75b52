/* cwbc_index(), where the command line cannot reach. */
#include <sys/stat.h>

#include "commit/transaction.h"
#include "support/reference.h"
#include "support/support.h"

SCRATCH_SUITE(make);

static void put_corpus(void) {
  g_autoptr(Reference) column = reference_new(1, ZIPF, 2000, 50);
  const GString *tokens = column->expected[COMPONENT_CORPUS];
  put_file("data/word.lexicon", column->strings->str, column->strings->len);
  put_file("data/word.lexicon.idx", column->offsets->str, column->offsets->len);
  put_file("data/word.corpus", tokens->str, tokens->len);
  put_text_file("registry/c", "NAME \"\" ID c HOME data ATTRIBUTE word\n");
}

/* 0 if there is no such file. */
static uint64_t inode_of(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 ? status.st_ino : 0;
}

static bool gather(const char *bytes, size_t size, void *text, G_GNUC_UNUSED GError **error) {
  g_string_append_len(text, bytes, (gssize)size);
  return true;
}

static bool reach(CwbcContext *context, CwbcIndexGoal goal, GString *report, GError **error) {
  const CwbcIndexOptions options = {goal, .validate = true, .report = report ? gather : NULL,
                                    .report_data = report};
  return cwbc_index(context, "registry", "C", &options, error);
}

Test(make, make_keeps_the_plain_form_of_what_is_too_large_to_compress) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  put_corpus();
  const uint64_t tokens = inode_of("data/word.corpus");
  context->limits.huffman_offset = context->limits.golomb_offset = 100;
  assert_ok(reach(context, CWBC_INDEX_COMPLETE, NULL, &error));
  const uint64_t index = inode_of("data/word.corpus.rev");
  cr_assert(index && inode_of("data/word.corpus.rdx"));
  cr_assert(!inode_of("data/word.huf") && !inode_of("data/word.crc"));

  assert_ok(reach(context, CWBC_INDEX_COMPLETE, NULL, &error));
  cr_assert(inode_of("data/word.corpus") == tokens && inode_of("data/word.corpus.rev") == index);

  context->limits.golomb_offset = INT32_MAX;
  assert_ok(reach(context, CWBC_INDEX_COMPLETE, NULL, &error));
  cr_assert(inode_of("data/word.crc") && !inode_of("data/word.corpus.rev"));
  cr_assert_eq(inode_of("data/word.corpus"), tokens);
}

Test(make, the_compressors_call_nothing_deletable_that_stays_uncompressed) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GString) report = g_string_new("");
  put_corpus();
  context->limits.huffman_offset = context->limits.golomb_offset = 100;
  assert_ok(reach(context, CWBC_INDEX_PLAIN, NULL, &error));
  assert_ok(reach(context, CWBC_INDEX_TOKENS, report, &error));
  assert_ok(reach(context, CWBC_INDEX_POSITIONS, report, &error));
  cr_assert_str_eq(report->str,
                   "COMPRESSING TOKEN STREAM of C.word\n- too large, and left uncompressed\n"
                   "COMPRESSING INDEX of C.word\n- too large, and left uncompressed\n");
  cr_assert(inode_of("data/word.corpus") && inode_of("data/word.corpus.rev"));
}

Test(make, only_a_run_with_work_to_do_needs_the_lock) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  put_corpus();
  assert_ok(reach(context, CWBC_INDEX_PLAIN, NULL, &error));
  g_autoptr(Transaction) other = transaction_begin(context, "data", &error);
  assert_ok(other);
  assert_ok(reach(context, CWBC_INDEX_PLAIN, NULL, &error));
  cr_assert(!reach(context, CWBC_INDEX_COMPLETE, NULL, &error));
  cr_assert(g_error_matches(error, CWBC_ERROR, CWBC_ERROR_BUSY));
}

Test(make, options_of_another_goal_are_refused) {
  static const CwbcIndexOptions WRONG[] = {{CWBC_INDEX_COMPLETE, .component = "FREQS"},
                                           {CWBC_INDEX_PLAIN, .file_prefix = "other"},
                                           {CWBC_INDEX_PLAIN, .mode = 010000},
                                           {.goal = CWBC_INDEX_COMPLETE + 1}};
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  put_corpus();
  for (size_t i = 0; i < G_N_ELEMENTS(WRONG); i++) {
    assert_refused(cwbc_index(context, "registry", "C", &WRONG[i], &error), "do not fit");
  }
}
