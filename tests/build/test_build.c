#include <glib/gstdio.h>

#include "support/support.h"

SCRATCH_SUITE(build);

static const char *pick(GRand *random, const char *const *choices, size_t count) {
  return choices[g_rand_int_range(random, 0, (int32_t)count)];
}

static void add_token(GRand *random, int32_t columns, GString *text) {
  static const char *const WORDS[] = {"a",  "b", "café", "cafe\u0301", "&amp;", "&lt;s&gt;",
                                      "<3", "#", " c ",  "слово",      "\"",    "1,5"};
  for (int32_t i = 0; i < columns; i++) {
    g_string_append(text, i > 0 ? "\t" : "");
    g_string_append(text, pick(random, WORDS, G_N_ELEMENTS(WORDS)));
    if (g_rand_boolean(random)) g_string_append_printf(text, "%d", g_rand_int_range(random, 0, 50));
  }
  g_string_append(text, g_rand_int_range(random, 0, 8) ? "\n" : "\r\n\n");
}

static void add_start_tag(GRand *random, const char *name, const char *end, GString *text) {
  static const char *const ATTRIBUTES[] = {"", "", " id=\"1\"", " n='&lt;é ' id=\"2\"", " late=x"};
  g_string_append_printf(text, "<%s%s%s\n", name,
                         pick(random, ATTRIBUTES, G_N_ELEMENTS(ATTRIBUTES)), end);
}

/* Only what CWB's flags can express: legal names, and a tag to a line. */
static char *random_text(uint32_t seed) {
  static const char *const TAGS[] = {"text", "p", "s", "np"};
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  g_autoptr(GPtrArray) open = g_ptr_array_new();
  GString *text = g_string_new("<?xml version=\"1.0\"?>\n");
  const int32_t columns = g_rand_int_range(random, 1, 4);
  const int32_t choices = seed % 5 == 0 ? 12 : 22;
  for (size_t line = 0; line < 150; line++) {
    const int32_t choice = line == 0 ? 0 : g_rand_int_range(random, 0, choices);
    if (choice < 12) {
      add_token(random, columns, text);
    } else if (choice < 16) {
      g_ptr_array_add(open, (char *)pick(random, TAGS, G_N_ELEMENTS(TAGS)));
      add_start_tag(random, open->pdata[open->len - 1], ">", text);
    } else if (choice < 21 && open->len > 0) {
      g_string_append_printf(text, "</%s>\n",
                             (char *)g_ptr_array_remove_index(open, open->len - 1));
    } else if (choice == 21) {
      add_start_tag(random, g_rand_boolean(random) ? "pb" : "loose", seed % 2 ? " />" : ">", text);
    }
  }
  while (open->len > 0 && seed % 3 != 0) {
    g_string_append_printf(text, "</%s>\n", (char *)g_ptr_array_remove_index(open, open->len - 1));
  }
  return g_string_free(text, FALSE);
}

static char *build(CwbcContext *context, const char *folder, bool dry_run) {
  g_autoptr(GError) error = NULL;
  const CwbcBuildOptions options = {
      .output = {.name = folder, .folder = folder, .registry = "registry", .prefixes = "none"},
      .dry_run = dry_run};
  char *summary = cwbc_build(context, (const char *[]){"in.vrt", NULL}, &options, &error);
  cr_assert(summary, "%s", error->message);
  return summary;
}

static void encode_as_shown(CwbcContext *context, const char *summary) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  const char *line = strstr(summary, "\ncwb-encode ") + 1;
  g_autofree char *command = g_strndup(line, strcspn(line, "\n"));
  g_auto(GStrv) words = NULL;
  assert_ok(g_shell_parse_argv(command, NULL, &words, &error));
  cr_assert(strstr(command, " -xsB -c utf8"));
  for (char **word = words; word[1]; word++) {
    const CwbcDeclaration kind = strcmp(*word, "-P") == 0   ? CWBC_DECLARE_COLUMN
                                 : strcmp(*word, "-S") == 0 ? CWBC_DECLARE_STRUCTURE
                                 : strcmp(*word, "-L") == 0 ? CWBC_DECLARE_SENTENCES
                                                            : CWBC_DECLARE_IGNORED;
    if (kind != CWBC_DECLARE_IGNORED)
      assert_ok(cwbc_encoder_declare(encoder, kind, word[1], &error));
  }
  cwbc_encoder_add_input(encoder, "in.vrt");
  const CwbcEncodeOptions options = {.folder = "b",
                                     .registry_file = "registry/b",
                                     .charset = "utf8",
                                     .xml = true,
                                     .skip_empty = true,
                                     .strip_blanks = true};
  cr_assert_eq(g_mkdir("b", 0777), 0);
  assert_ok(cwbc_encoder_run(encoder, context, &options, NULL, &error));
}

Test(build, property_equals_encode_with_the_flags_of_a_dry_run_and_make) {
  g_autoptr(GError) error = NULL;
  for (uint32_t seed = 1; seed <= 40; seed++) {
    g_autoptr(CwbcContext) context = cwbc_context_new();
    g_autofree char *text = random_text(seed);
    put_text_file("in.vrt", text);
    g_autofree char *plan = build(context, "b", true);
    encode_as_shown(context, plan);
    assert_ok(cwbc_index(context, "registry", "b", &(CwbcIndexOptions){.goal = CWBC_INDEX_COMPLETE},
                         &error));
    context->threads = 1 + seed % 7;
    context->block_size = (size_t)1 << seed % 12;
    g_free(build(context, "a", false));
    cr_assert(g_remove("a/cwbc.json") == 0);
    assert_same_files("a", "b");
    remove_tree("a");
    remove_tree("b");
    cr_assert(g_remove("registry/a") == 0 && g_remove("registry/b") == 0);
  }
}

Test(build, a_split_takes_more_tokens_than_one_corpus_can) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  const char *inputs[] = {"in.vrt", NULL};
  CwbcBuildOptions options = {.output = {.name = "c", .registry = "registry"}};
  put_text_file("in.vrt", "<all>\n<t>\na\nb\n</t>\n<t>\nc\nd\ne\n</t>\n</all>\n");
  context->limits.tokens = 4;
  assert_refused(cwbc_build(context, inputs, &options, &error), "--split-at");
  options.output.split_at = 1000;
  g_autofree char *summary = cwbc_build(context, inputs, &options, &error);
  assert_ok(summary);
  g_autoptr(CwbcCorpus) second = cwbc_corpus_open("registry", "c_02", &error);
  assert_ok(second);
  cr_assert_eq(cwbc_column_tokens(cwbc_corpus_column(second, "word", &error)), 3);
}
