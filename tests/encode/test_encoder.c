#include <glib/gstdio.h>

#include "support/random_vrt.h"
#include "support/support.h"

SCRATCH_SUITE(encoder);

typedef struct {
  size_t threads, block_size;
  Kernels kernels;
} Setting;

/* Returns the warnings, or the error. */
static char *encode_sample(const RandomVrt *sample, Setting setting, const char *folder) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  g_autoptr(GError) error = NULL;
  GString *messages = g_string_new(NULL);
  context->threads = setting.threads;
  context->block_size = setting.block_size;
  context->kernels = setting.kernels;
  collect_warnings(context, messages);
  bool done = g_mkdir(folder, 0777) == 0;
  for (size_t i = 0; i < sample->declarations->len && done; i++) {
    const RandomDeclaration *declared = &g_array_index(sample->declarations, RandomDeclaration, i);
    done = cwbc_encoder_declare(encoder, declared->kind, declared->text, &error);
  }
  for (size_t i = 0; i < sample->files->len; i++) {
    g_autofree char *name = g_strdup_printf("%zu.vrt", i);
    const GString *text = sample->files->pdata[i];
    put_file(name, text->str, text->len);
    cwbc_encoder_add_input(encoder, name);
  }
  CwbcEncodeOptions options = sample->options;
  options.folder = folder;
  if (!done || !cwbc_encoder_run(encoder, context, &options, NULL, &error)) {
    g_string_assign(messages, error ? error->message : "no folder");
  }
  return g_string_free(messages, FALSE);
}

Test(encoder, property_threads_blocks_and_kernels_change_nothing) {
  const Kernels best = kernels_choose();
  const Setting settings[] = {
      {1, 1, best}, {2, 61, KERNELS_PORTABLE}, {7, 300, best}, {7, 1 << 20, best}};
  for (uint32_t seed = 1; seed <= 60; seed++) {
    g_autoptr(RandomVrt) sample = random_vrt_new(seed, RANDOM_VRT_MISTAKES | RANDOM_VRT_BEYOND_CWB);
    g_autofree char *expected = encode_sample(sample, (Setting){1, 1 << 20, KERNELS_PORTABLE}, "a");
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++) {
      g_autofree char *messages = encode_sample(sample, settings[i], "b");
      cr_assert_str_eq(messages, expected, "seed %u, setting %zu:\n%s\nbut:\n%s", seed, i, messages,
                       expected);
      assert_same_files("a", "b");
      remove_tree("b");
    }
    remove_tree("a");
  }
}

static bool encode_text(CwbcContext *context, const char *text, GError **error) {
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  put_text_file("in.vrt", text);
  cwbc_encoder_add_input(encoder, "in.vrt");
  return cwbc_encoder_declare(encoder, CWBC_DECLARE_VALUED, "t", error) &&
         cwbc_encoder_run(encoder, context, &(CwbcEncodeOptions){.folder = "data"}, NULL, error);
}

static void assert_lexicon(const char *expected, size_t expected_size) {
  size_t size = 0;
  g_autofree char *lexicon = get_file("data/word.lexicon", &size);
  cr_assert_eq(size, expected_size);
  cr_assert_arr_eq(lexicon, expected, size);
}

Test(encoder, one_token_too_many_is_refused_with_its_line) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  context->limits.tokens = 3;
  assert_ok(encode_text(context, "a\nb\n<t>\nb\n</t>\n", &error));
  assert_refused(encode_text(context, "x\nx\n<t>\nx\nx\n", &error), "in.vrt:5: more than 3 tokens");
  assert_refused(encode_text(context, "x\nx\nx\nx\n", &error), "--split-at");
  assert_lexicon("a\0b", 4);
}

Test(encoder, lexicons_and_values_stay_within_their_offsets) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  context->limits.lexicon_bytes = 6;
  assert_ok(encode_text(context, "<t 12345>\nab\ncd\nab\n", &error));
  assert_refused(encode_text(context, "ab\ncde\n", &error), "word: its distinct values");
  assert_refused(encode_text(context, "<t 123456>\nx\n", &error), "t: its distinct values");
  assert_lexicon("ab\0cd", 6);
}

Test(encoder, a_refused_declaration_cannot_be_overlooked) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  g_autoptr(GError) error = NULL;
  const CwbcEncodeOptions options = {.folder = "data"};
  assert_refused(cwbc_encoder_declare(encoder, CWBC_DECLARE_STRUCTURE, "s+n+n", &error), "twice");
  assert_refused(cwbc_encoder_run(encoder, context, &options, NULL, &error), "twice");
}
