/* Merging and appending give what one build gives. */
#include "format/registry.h"
#include "support/random_document.h"
#include "support/support.h"

SCRATCH_SUITE(growth);

enum { SEEDS = 12, MOST_PIECES = 4 };

static const char *const FILES[] = {"0.vrt", "1.vrt", "2.vrt", "3.vrt"};
static const char *const NAMES[] = {"p0", "p1", "p2", "p3"};

typedef struct {
  CwbcContext *context;
  const char *files[MOST_PIECES + 1];
  const char *names[MOST_PIECES + 1];
  bool no_compress;
} Sample;

/* Writes the inputs, and builds each as a corpus of its own. */
static Sample sample_new(uint32_t seed) {
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  GError *error = NULL;
  Sample sample = {.context = cwbc_context_new(), .no_compress = g_rand_boolean(random)};
  sample.context->threads = 1 + seed % 3;
  sample.context->block_size = (size_t)64 << g_rand_int_range(random, 0, 8);
  remove_tree("data");
  remove_tree("registry");
  for (int i = 0, count = g_rand_int_range(random, 2, MOST_PIECES + 1); i < count; i++) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (int documents = g_rand_int_range(random, 1, 5); documents > 0; documents--) {
      add_random_document(random, g_rand_int_range(random, 0, 25) == 0, text);
    }
    put_text_file(FILES[i], text->str);
    sample.files[i] = FILES[i];
    sample.names[i] = NAMES[i];
    const CwbcBuildOptions options = {.output = {.name = NAMES[i],
                                                 .registry = "registry",
                                                 .no_compress = i ? i % 2 : sample.no_compress},
                                      .columns = "word,pos"};
    g_autofree char *summary =
        cwbc_build(sample.context, (const char *[]){FILES[i], NULL}, &options, &error);
    assert_ok(summary);
  }
  return sample;
}

static CwbcOutput output_named(const Sample *sample, const char *name, uint32_t split_at) {
  return (CwbcOutput){.name = name,
                      .registry = "registry",
                      .no_compress = sample->no_compress,
                      .split_at = split_at};
}

static void build_whole(const Sample *sample, uint32_t split_at) {
  GError *error = NULL;
  const CwbcBuildOptions options = {output_named(sample, "whole", split_at), .columns = "word,pos"};
  g_autofree char *summary = cwbc_build(sample->context, sample->files, &options, &error);
  assert_ok(summary);
}

static bool merge(const Sample *sample, uint32_t split_at, bool if_needed, GError **error) {
  const CwbcMergeOptions options = {output_named(sample, "merged", split_at), "registry",
                                    .split_if_needed = if_needed};
  g_autofree char *summary = cwbc_merge(sample->context, sample->names, &options, error);
  return summary != NULL;
}

static bool append(const Sample *sample, size_t index, GError **error) {
  const CwbcBuildOptions options = {.output = {.name = "p0", .registry = "registry"},
                                    .append = true};
  g_autofree char *summary =
      cwbc_build(sample->context, (const char *[]){sample->files[index], NULL}, &options, error);
  return summary != NULL;
}

static void assert_same_corpus(const char *name, const char *other_name) {
  GError *error = NULL;
  g_autoptr(RegistryEntry) one = registry_lookup("registry", name, &error);
  assert_ok(one);
  g_autoptr(RegistryEntry) other = registry_lookup("registry", other_name, &error);
  assert_ok(other);
  cr_assert_eq(one->attributes->len, other->attributes->len, "%s\n%s", one->text, other->text);
  for (size_t i = 0; i < one->attributes->len; i++) {
    const RegistryAttribute *a = one->attributes->pdata[i];
    const RegistryAttribute *b = other->attributes->pdata[i];
    cr_assert(strcmp(a->name, b->name) == 0 && a->annotated == b->annotated &&
                  g_strcmp0(a->declaration, b->declaration) == 0,
              "%s\n%s", one->text, other->text);
  }
  assert_same_files(one->home, other->home);
}

static void assert_same_split(void) {
  for (int number = 1;; number++) {
    g_autofree char *whole = g_strdup_printf("whole_%02d", number);
    g_autofree char *merged = g_strdup_printf("merged_%02d", number);
    g_autoptr(RegistryEntry) one = registry_lookup("registry", whole, NULL);
    g_autoptr(RegistryEntry) other = registry_lookup("registry", merged, NULL);
    if (number > 1 && !one && !other) break;
    assert_same_corpus(whole, merged);
  }
}

Test(growth, property_merge_and_append_equal_one_build) {
  GError *error = NULL;
  for (uint32_t seed = 0; seed < SEEDS; seed++) {
    const Sample sample = sample_new(seed);
    build_whole(&sample, 0);
    assert_ok(merge(&sample, 0, seed % 2, &error));
    assert_same_corpus("whole", "merged");
    for (size_t i = 1; sample.files[i]; i++) assert_ok(append(&sample, i, &error));
    assert_same_corpus("whole", "p0");
    cwbc_context_free(sample.context);
  }
}

Test(growth, property_merge_and_build_split_alike) {
  GError *error = NULL;
  for (uint32_t seed = 100; seed < 100 + SEEDS / 3; seed++) {
    const Sample sample = sample_new(seed);
    build_whole(&sample, 250);
    assert_ok(merge(&sample, 250, false, &error));
    assert_same_split();
    cwbc_context_free(sample.context);
  }
}

Test(growth, too_many_tokens_are_refused_or_split) {
  GError *error = NULL;
  const Sample sample = sample_new(3);
  build_whole(&sample, 250);
  sample.context->limits.tokens = 250;
  assert_refused(merge(&sample, 0, false, &error), "--split-at");
  cr_assert(!g_file_test("data/merged", G_FILE_TEST_EXISTS));
  assert_ok(merge(&sample, 0, true, &error));
  assert_same_split();
  cwbc_context_free(sample.context);
}

Test(growth, an_append_past_a_limit_changes_nothing) {
  GError *error = NULL;
  Sample sample = sample_new(3);
  sample.names[1] = NULL;
  assert_ok(merge(&sample, 0, false, &error));
  g_autoptr(CwbcCorpus) corpus = cwbc_corpus_open("registry", "p0", &error);
  assert_ok(corpus);
  size_t bytes = 0;
  g_free(get_file("data/p0/word.lexicon", &bytes));
  put_text_file(sample.files[1], "new\tp0\n");

  sample.context->limits.tokens = cwbc_column_tokens(cwbc_corpus_column(corpus, "word", NULL));
  assert_refused(append(&sample, 1, &error), "--split-at");
  sample.context->limits = FORMAT_LIMITS;
  sample.context->limits.lexicon_bytes = bytes + 3;
  assert_refused(append(&sample, 1, &error), "word: its distinct values");
  assert_same_corpus("merged", "p0");
  sample.context->limits.lexicon_bytes = bytes + 4;
  assert_ok(append(&sample, 1, &error));
  cwbc_context_free(sample.context);
}
