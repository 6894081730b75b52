#include <glib/gstdio.h>
#include <pthread.h>

#include "corpus/corpus.h"
#include "support/stored_corpus.h"

SCRATCH_SUITE(corpus);

static const char TEXT[] = "a\n<s x>\nb\nc\n</s>\n<s yz>\nd\n</s>\ne\n<s x>\nf\n";

Test(corpus, it_lists_attributes_and_suggests_names) {
  g_autoptr(GError) error = NULL;
  corpus_encode("data", "-c utf8 -P lemma -S s", TEXT);
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  CwbcAttributeKind kind;
  cr_assert_str_eq(cwbc_corpus_attribute(corpus, 1, NULL), "lemma");
  cr_assert_str_eq(cwbc_corpus_attribute(corpus, 2, &kind), "s");
  cr_assert_eq(kind, CWBC_STRUCTURE);
  cr_assert_null(cwbc_corpus_attribute(corpus, 3, &kind));
  cr_assert_str_eq(cwbc_corpus_property(corpus, "charset"), "utf8");
  cr_assert_null(cwbc_corpus_property(corpus, "author"));
  assert_refused(cwbc_corpus_column(corpus, "lema", &error), "Did you mean 'lemma'?");
  assert_refused(cwbc_corpus_column(corpus, "gloss", &error), "Choose from: word, lemma.");
  assert_refused(cwbc_corpus_column(corpus, "s", &error), "one of its structural attributes");
  assert_refused(cwbc_corpus_alignment(corpus, "de", &error), "no alignment 'de'");
  assert_refused(cwbc_structure_value(cwbc_corpus_structure(corpus, "s", NULL), 0, &error),
                 "no values");
}

Test(corpus, regions_are_found_by_number_and_by_position) {
  g_autoptr(GError) error = NULL;
  corpus_encode("data", "-V s", TEXT);
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  const CwbcStructure *s = cwbc_corpus_structure(corpus, "s", &error);
  assert_ok(s != NULL);
  cr_assert_eq(cwbc_structure_regions(s), 3);
  static const uint32_t AT[] = {CWBC_NONE, 0, 0, 1, CWBC_NONE, 2, CWBC_NONE};
  for (uint32_t i = 0; i < G_N_ELEMENTS(AT); i++) cr_assert_eq(cwbc_structure_at(s, i), AT[i]);
  cr_assert_eq(cwbc_structure_at(s, CWBC_NONE), CWBC_NONE);
  CwbcRange range;
  assert_ok(cwbc_structure_region(s, 0, &range, &error));
  cr_assert(range.first == 1 && range.last == 2);
  cr_assert_str_eq(cwbc_structure_value(s, 1, &error), "yz");
  cr_assert_str_eq(cwbc_structure_value(s, 2, &error), "x");
  assert_refused(cwbc_structure_region(s, 3, &range, &error), "no region 3");
  assert_refused(cwbc_structure_value(s, 3, &error), "no region 3");
}

static bool read_region(uint32_t number, GError **error) {
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  const CwbcStructure *s = cwbc_corpus_structure(corpus, "s", error);
  CwbcRange range;
  return s && cwbc_structure_region(s, number, &range, error) &&
         cwbc_structure_value(s, number, error);
}

Test(corpus, damaged_regions_and_values_give_errors) {
  static const struct {
    const char *path;
    uint32_t index, value;
    const char *fault;
  } CASES[] = {
      {"data/s.rng", 2, 4, "s.rng: region 1 runs from 4 to 3"},
      {"data/s.rng", 3, UINT32_MAX, "runs from 3 to -1"},
      {"data/s.rng", 2, 2, "starts before region 0 has ended"},
      {"data/s.avx", 2, 7, "s.avx: entry 1 has another number"},
      {"data/s.avx", 3, 3, "no value starts at offset 3"},
      {"data/s.avx", 3, 5, "no value starts at offset 5"},
  };
  g_autoptr(GError) error = NULL;
  for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
    corpus_encode("data", "-V s", TEXT);
    patch_int(CASES[i].path, CASES[i].index, CASES[i].value);
    assert_refused(read_region(1, &error), CASES[i].fault);
  }
  put_file("data/s.avs", "x\0y", 3);
  assert_refused(read_region(0, &error), "s.avs: its last value is cut off");
  put_text_file("data/s.avx", "");
  assert_refused(read_region(0, &error), "s.avx: it has 0 bytes instead of 24");
  cr_assert_eq(g_unlink("data/s.avs"), 0);
  assert_refused(read_region(0, &error), "s.avs: this file of the attribute 's' is missing");
  put_text_file("data/s.rng", "12345");
  assert_refused(read_region(0, &error), "no multiple of 8");
}

static void assert_bead(uint32_t number, uint32_t count, const uint32_t *expected) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  const CwbcAlignment *alignment = cwbc_corpus_alignment(corpus, "de", &error);
  CwbcRange sides[2];
  assert_ok(alignment && cwbc_alignment_bead(alignment, number, &sides[0], &sides[1], &error));
  cr_assert_arr_eq(sides, expected, sizeof sides);
  cr_assert_eq(cwbc_alignment_beads(alignment), count);
  cr_assert_eq(alignment_seek(alignment, sides[0].first), number);
  cr_assert_eq(alignment_seek(alignment, sides[0].last), number);
  cr_assert_eq(alignment_seek(alignment, sides[0].last + 1), number + 1);
  assert_refused(cwbc_alignment_bead(alignment, count, &sides[0], &sides[1], &error), "no bead");
}

Test(corpus, alignments_are_read_in_both_forms_and_the_newer_goes_first) {
  g_autoptr(GError) error = NULL;
  put_text_file("registry/c", "NAME \"\" HOME data ALIGNED de");
  put_ints("data/de.alg", (const uint32_t[]){0, 5, 7, 9, 9, 20}, 6);
  assert_bead(1, 2, (const uint32_t[]){7, 8, 9, 19});
  put_ints("data/de.alx", (const uint32_t[]){0, 2, 5, 7, 4, 5, 0, 1, 5, 6, 3, 3, 8, 8, 3, 2}, 16);
  assert_bead(0, 4, (const uint32_t[]){0, 2, 5, 7});

  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  const CwbcAlignment *alignment = cwbc_corpus_alignment(corpus, "de", &error);
  CwbcRange sides[2];
  assert_refused(cwbc_alignment_bead(alignment, 2, &sides[0], &sides[1], &error), "starts before");
  assert_refused(cwbc_alignment_bead(alignment, 3, &sides[0], &sides[1], &error), "with 3 to 2");
}

Test(corpus, what_is_open_stays_and_what_was_replaced_is_refused) {
  g_autoptr(GError) error = NULL;
  corpus_encode("data", "-P pos", "old\tOLD\n");
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  corpus_index(CWBC_INDEX_PLAIN);
  assert_ok(corpus_check_unchanged(corpus, &error));
  const CwbcColumn *word = cwbc_corpus_column(corpus, "word", &error);
  assert_ok(word != NULL);

  corpus_encode("data", "-P pos", "new\tNEW\n");
  cr_assert_str_eq(cwbc_column_string(word, 0, &error), "old");
  assert_refused(cwbc_corpus_column(corpus, "pos", &error), "changed while it was being read");
  assert_refused(corpus_check_unchanged(corpus, &error), "changed while it was being read");
}

typedef struct {
  atomic_bool stop;
  size_t mixed;
} Watch;

/* Whether the two columns agree, or else are known to have been replaced. */
static bool sees_one_version(void) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus = cwbc_corpus_open("registry", "c", &error);
  const CwbcColumn *word = corpus ? cwbc_corpus_column(corpus, "word", &error) : NULL;
  const CwbcColumn *copy = word ? cwbc_corpus_column(corpus, "copy", &error) : NULL;
  if (!copy) return error->code == CWBC_ERROR_BUSY;
  return g_strcmp0(cwbc_column_string(word, 0, NULL), cwbc_column_string(copy, 0, NULL)) == 0 &&
         cwbc_column_tokens(word) == 1 && cwbc_column_tokens(copy) == 1;
}

static void *keep_reading(void *data) {
  Watch *watch = data;
  while (!atomic_load(&watch->stop)) watch->mixed += !sees_one_version();
  return NULL;
}

Test(corpus, a_reader_on_another_thread_never_mixes_versions) {
  corpus_encode("data", "-P copy", "0\t0\n");
  Watch watch = {0};
  pthread_t reader;
  cr_assert_eq(pthread_create(&reader, NULL, keep_reading, &watch), 0);
  for (int version = 1; version <= 30; version++) {
    g_autofree char *text = g_strdup_printf("%d\t%d\n", version, version);
    corpus_encode("data", "-P copy", text);
  }
  atomic_store(&watch.stop, true);
  cr_assert_eq(pthread_join(reader, NULL), 0);
  cr_assert_eq(watch.mixed, 0);
}
