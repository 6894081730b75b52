/* What is written from select and concat is what a build of that text gives. */
#include "support/random_document.h"
#include "support/support.h"
#include "write/writer.h"

SCRATCH_SUITE(selection);

enum { SEEDS = 20, HALVES = 2 };

static void build(CwbcContext *context, const char *name, const char *text) {
  GError *error = NULL;
  put_text_file("in.vrt", text);
  const CwbcBuildOptions options = {{.name = name, .registry = "registry"}, .columns = "word,pos"};
  g_autofree char *summary =
      cwbc_build(context, (const char *[]){"in.vrt", NULL}, &options, &error);
  assert_ok(summary);
}

static void write_corpus(CwbcContext *context, const char *name, Source *source) {
  GError *error = NULL;
  const CwbcOutput output = {.name = name, .registry = "registry"};
  g_autoptr(CorpusWriter) writer = corpus_writer_create(context, &output, false, &error);
  g_autoptr(GString) summary = g_string_new(NULL);
  /* Without known inputs, the next seed's rebuild would set the old attributes aside. */
  const char *const inputs[] = {"data/one", "data/two", NULL};
  assert_ok(writer && corpus_writer_stage(writer, source, inputs, &error) &&
            corpus_writer_commit(writer, summary, &error));
}

/* Keeps all tags of the text and random runs of its tokens, and lists those runs. Some of them
 * touch. */
static void select_lines(GRand *random, const char *text, GString *kept, GArray *stretches) {
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  const int run = g_rand_int_range(random, 1, 40);
  bool keeping = g_rand_boolean(random);
  bool starts_run = true;
  uint64_t position = 0;
  for (char **line = lines; **line; line++) {
    const bool is_token = **line != '<';
    if (is_token && g_rand_int_range(random, 0, run) == 0) {
      keeping = g_rand_boolean(random);
      starts_run = true;
    }
    if (!is_token || keeping) g_string_append_printf(kept, "%s\n", *line);
    if (is_token && keeping) {
      if (starts_run) g_array_append_vals(stretches, &(Stretch){position, position}, 1);
      g_array_index(stretches, Stretch, stretches->len - 1).end++;
      starts_run = false;
    }
    position += is_token;
  }
}

static void try_selection(CwbcContext *context, GRand *random) {
  static const char *const NAMES[HALVES] = {"one", "two"};
  GError *error = NULL;
  g_autoptr(GString) whole = g_string_new(NULL);
  CwbcCorpus *corpora[HALVES];
  Source *halves[HALVES];
  for (size_t i = 0; i < HALVES; i++) {
    const size_t start = whole->len;
    for (int n = 0; n < 4; n++) add_random_document(random, false, whole);
    build(context, NAMES[i], whole->str + start);
    assert_ok(corpora[i] = cwbc_corpus_open("registry", NAMES[i], &error));
    assert_ok(halves[i] = source_from_corpus(context, corpora[i], NAMES[i], &error));
  }
  g_autoptr(GString) kept = g_string_new(NULL);
  g_autoptr(GArray) stretches = g_array_new(FALSE, FALSE, sizeof(Stretch));
  select_lines(random, whole->str, kept, stretches);
  cr_assert(stretches->len > 0);
  build(context, "built", kept->str);

  g_autoptr(Source) both = source_concat(context, halves, HALVES, &error);
  assert_ok(both);
  g_autoptr(Source) selection =
      source_select(both, (Stretch *)(void *)stretches->data, stretches->len);
  write_corpus(context, "selected", selection);
  assert_same_files("data/built", "data/selected");
  for (size_t i = 0; i < HALVES; i++) {
    source_free(halves[i]);
    cwbc_corpus_close(corpora[i]);
  }
}

Test(selection, property_a_selection_equals_a_build_of_the_selected_tokens) {
  for (uint32_t seed = 0; seed < SEEDS; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(CwbcContext) context = cwbc_context_new();
    context->threads = 1 + seed % 3;
    context->block_size = (size_t)64 << seed % 6;
    try_selection(context, random);
  }
}
