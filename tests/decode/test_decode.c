#include "support/stored_corpus.h"

SCRATCH_SUITE(decode);

static const CwbcShow ALL[] = {{CWBC_SHOW_ALL, NULL}};

/* Text that -C prints as it is: several blocks of it, with values on both sides of a cell's
 * size. */
static char *encode_long_text(void) {
  GString *text = g_string_new(NULL);
  for (uint32_t i = 0; i < 30000; i++) {
    if (i % 7001 == 0) g_string_append_printf(text, "%s<text %u>\n", i ? "</text>\n" : "", i);
    const uint32_t number = i * i % 1009;
    g_string_append_printf(text, i % 11 == 3 ? "<w>\n%0*u\tt%u\n</w>\n" : "%0*u\tt%u\n",
                           (int)(number % 70), number, number % 5);
  }
  g_string_append(text, "</text>\n");
  corpus_encode("data", "-P pos -V text -S w", text->str);
  return g_string_free(text, FALSE);
}

static bool decode(size_t threads, CwbcDecodeOptions options, GString *text, GError **error) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  context->threads = threads;
  options.shown = ALL;
  options.shown_count = 1;
  g_string_truncate(text, 0);
  return cwbc_decode(context, corpus, &options, gather_text, text, error);
}

Test(decode, threads_and_compression_change_nothing) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GString) serial = g_string_new(NULL);
  g_autofree char *input = encode_long_text();
  assert_ok(decode(3, (CwbcDecodeOptions){.form = CWBC_FORM_COMPACT}, text, &error));
  cr_assert(strcmp(text->str, input) == 0);
  corpus_index(CWBC_INDEX_COMPLETE);
  assert_ok(decode(1, (CwbcDecodeOptions){.form = CWBC_FORM_COMPACT}, text, &error));
  cr_assert(strcmp(text->str, input) == 0);

  put_text_file("ranges", "5\n20000 29999\n3 4\n127 12000\n128\n");
  for (CwbcForm form = CWBC_FORM_STANDARD; form <= CWBC_FORM_XML; form++) {
    const CwbcDecodeOptions options = {.form = form, .numbers = true, .ranges = "ranges"};
    assert_ok(decode(1, options, serial, &error) && decode(7, options, text, &error));
    cr_assert(g_string_equal(text, serial), "form %d", form);
  }
}

Test(decode, the_pieces_of_a_corpus_add_up_to_it) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GString) piece = g_string_new(NULL);
  g_autoptr(GString) whole = g_string_new(NULL);
  g_autofree char *input = encode_long_text();
  corpus_index(CWBC_INDEX_COMPLETE);
  for (uint32_t first = 0, size = 1; first < 30000; first += size, size += size / 2 + 1) {
    const CwbcDecodeOptions options = {
        .form = CWBC_FORM_COMPACT, .first = first, .end = first + size};
    assert_ok(decode(1, options, piece, &error));
    g_string_append(whole, piece->str);
  }
  cr_assert(strcmp(whole->str, input) == 0);
}

Test(decode, threads_print_only_what_comes_before_a_fault) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GString) text = g_string_new(NULL);
  g_autofree char *input = encode_long_text();
  patch_int("data/pos.corpus", 15000, 99);
  patch_int("data/word.corpus", 29000, 9999);
  assert_refused(decode(4, (CwbcDecodeOptions){.form = CWBC_FORM_COMPACT}, text, &error),
                 "pos.corpus: position 15000");
  cr_assert(text->len > 0 && g_str_has_prefix(input, text->str));
}

Test(decode, a_region_that_swallows_the_others_is_noticed) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GString) text = g_string_new(NULL);
  corpus_encode("data", "-S s", "<s>\na\n<s>\nb\n");
  patch_int("data/s.rng", 1, 1 << 20);
  assert_refused(decode(1, (CwbcDecodeOptions){0}, text, &error), "s.rng: region 1 starts before");
}

static bool refuse_text(G_GNUC_UNUSED const char *bytes, G_GNUC_UNUSED size_t size, void *calls,
                        GError **error) {
  ++*(int *)calls;
  return fail(error, CWBC_ERROR_SYSTEM, "no room");
}

Test(decode, a_refusal_or_a_cancellation_ends_it) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_free(encode_long_text());
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  CwbcDecodeOptions options = {.shown = ALL, .shown_count = 1};
  int calls = 0;
  assert_refused(cwbc_decode(context, corpus, &options, refuse_text, &calls, &error), "no room");
  cwbc_context_cancel(context);
  cr_assert_not(cwbc_decode(context, corpus, &options, refuse_text, &calls, NULL));
  cr_assert_eq(calls, 1);
  options.form = (CwbcForm)99;
  assert_refused(cwbc_decode(context, corpus, &options, refuse_text, &calls, &error), "CwbcForm");
}
