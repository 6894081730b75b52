/* Prefix ranges and protostems against their definitions, worked out the slow way. */
#include <unistd.h>

#include "support/random_words.h"
#include "support/support.h"
#include "trie/prefix_index.h"

SCRATCH_SUITE(ranges);

static uint32_t count_of(const char *word) { return g_str_hash(word) % 3 + 1; }

static bool append_text(const char *bytes, size_t size, void *text, G_GNUC_UNUSED GError **error) {
  g_string_append_len(text, bytes, (gssize)size);
  return true;
}

static void put_ints(const char *path, const GArray *ints) {
  put_file(path, ints->len ? ints->data : "", ints->len * sizeof(uint32_t));
}

static void add_int(GArray *ints, size_t value) {
  const uint32_t stored = GUINT32_TO_BE((uint32_t)value);
  g_array_append_val(ints, stored);
}

/* Writes corpus C without our encoder and indexer, and leaves `words` in signed order. */
static void put_corpus(GPtrArray *words, const char *charset) {
  g_autoptr(GString) strings = g_string_new(NULL);
  g_autoptr(GHashTable) ids = g_hash_table_new(NULL, NULL);
  g_autoptr(GArray) offsets = g_array_new(FALSE, FALSE, 4);
  g_autoptr(GArray) counts = g_array_new(FALSE, FALSE, 4);
  g_autoptr(GArray) tokens = g_array_new(FALSE, FALSE, 4);
  g_autoptr(GArray) sorted = g_array_new(FALSE, FALSE, 4);
  for (size_t id = 0; id < words->len; id++) {
    char *word = g_ptr_array_index(words, id);
    g_hash_table_insert(ids, word, GSIZE_TO_POINTER(id));
    add_int(offsets, strings->len);
    add_int(counts, count_of(word));
    for (size_t i = 0; i < count_of(word); i++) add_int(tokens, id);
    g_string_append_len(strings, word, (gssize)strlen(word) + 1);
  }
  g_ptr_array_sort(words, by_signed_bytes);
  for (size_t rank = 0; rank < words->len; rank++) {
    add_int(sorted, GPOINTER_TO_SIZE(g_hash_table_lookup(ids, words->pdata[rank])));
  }
  put_file("data/word.lexicon", strings->str, strings->len);
  put_ints("data/word.lexicon.idx", offsets);
  put_ints("data/word.lexicon.srt", sorted);
  put_ints("data/word.corpus.cnt", counts);
  put_ints("data/word.corpus", tokens);
  g_autofree char *entry =
      g_strdup_printf("NAME \"\"\nHOME data\n##:: charset = \"%s\"\nATTRIBUTE word\n", charset);
  put_text_file("registry/c", entry);
  (void)unlink("data/word.lexicon.trie");
  (void)unlink("data/word.lexicon.stems");
}

static void expect_row(GString *rows, const GPtrArray *sorted, const char *prefix) {
  int first = -1, last = -1;
  uint32_t types = 0, frequency = 0;
  for (int rank = 0; rank < (int)sorted->len; rank++) {
    if (!g_str_has_prefix(sorted->pdata[rank], prefix)) continue;
    if (types++ == 0) first = rank;
    last = rank;
    frequency += count_of(sorted->pdata[rank]);
  }
  g_string_append_printf(rows, "%s\t%d\t%d\t%u\t%u\n", prefix, first, last, types, frequency);
}

static char *stem_of(const char *word, const char *successor, long min_length) {
  long length = 0, other_length = 0;
  g_autofree gunichar *a = g_utf8_to_ucs4_fast(word, -1, &length);
  g_autofree gunichar *b = g_utf8_to_ucs4_fast(successor, -1, &other_length);
  for (long i = min_length; i < MIN(length, other_length); i++) {
    if (a[i] != b[i]) return g_utf8_substring(word, 0, i);
  }
  return length >= min_length ? g_strdup(word) : NULL;
}

/* Distinct, and by code point. */
static GPtrArray *stems_of(const GPtrArray *words, long min_length) {
  g_autoptr(GPtrArray) sorted = g_ptr_array_new();
  g_ptr_array_extend(sorted, (GPtrArray *)words, NULL, NULL);
  g_ptr_array_sort(sorted, by_code_point);
  GPtrArray *stems = g_ptr_array_new_with_free_func(g_free);
  for (size_t i = 0; i + 1 < sorted->len; i++) {
    g_autofree char *stem = stem_of(sorted->pdata[i], sorted->pdata[i + 1], min_length);
    if (!stem || g_ptr_array_find_with_equal_func(stems, stem, g_str_equal, NULL)) continue;
    g_ptr_array_add(stems, g_steal_pointer(&stem));
  }
  g_ptr_array_sort(stems, by_code_point);
  return stems;
}

static GString *expect_rows(const GPtrArray *sorted, const GPtrArray *prefixes) {
  GString *rows = g_string_new(NULL);
  for (size_t i = 0; i < prefixes->len; i++) expect_row(rows, sorted, prefixes->pdata[i]);
  return rows;
}

static void assert_stems(CwbcContext *context, CwbcProtostemOptions options, const GString *rows) {
  GError *error = NULL;
  g_autoptr(CwbcCorpus) corpus = options.words ? NULL : cwbc_corpus_open("registry", "c", &error);
  g_autoptr(GString) text = g_string_new(NULL);
  assert_ok(!error && cwbc_print_protostems(context, corpus, &options, append_text, text, &error));
  cr_assert_str_eq(text->str, rows->str);
}

static void assert_prefixes(CwbcContext *context, GPtrArray *prefixes, const GString *rows) {
  GError *error = NULL;
  g_autoptr(CwbcCorpus) corpus = cwbc_corpus_open("registry", "c", &error);
  g_autoptr(GString) text = g_string_new(NULL);
  g_autofree const char **given = g_new0(const char *, prefixes->len + 1);
  memcpy(given, prefixes->pdata, prefixes->len * sizeof *given);
  assert_ok(corpus && cwbc_print_prefixes(context, corpus, given, &(CwbcPrefixOptions){0},
                                          append_text, text, &error));
  cr_assert_str_eq(text->str, rows->str);
}

Test(ranges, property_a_corpus_gives_the_same_with_and_without_its_index) {
  GError *error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  for (uint32_t seed = 0; seed < 30; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GPtrArray) words = random_words(random, seed * seed / 2);
    put_corpus(words, "utf8");
    g_autoptr(GPtrArray) prefixes = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < 100; i++) g_ptr_array_add(prefixes, random_prefix(random, words));
    g_autoptr(GPtrArray) stems = stems_of(words, 4);
    g_autoptr(GPtrArray) other_stems = stems_of(words, seed % 7 + 1);
    g_autoptr(GString) prefix_rows = expect_rows(words, prefixes);
    g_autoptr(GString) stem_rows = expect_rows(words, stems);
    g_autoptr(GString) other_rows = expect_rows(words, other_stems);
    for (int stored = 0; stored < 2; stored++) {
      if (stored) assert_ok(cwbc_store_prefixes(context, "registry", "c", NULL, &error));
      cr_assert_eq(g_file_test("data/word.lexicon.trie", G_FILE_TEST_EXISTS), stored);
      assert_prefixes(context, prefixes, prefix_rows);
      assert_stems(context, (CwbcProtostemOptions){0}, stem_rows);
      assert_stems(context, (CwbcProtostemOptions){.min_length = seed % 7 + 1}, other_rows);
    }
  }
}

/* Turns the first field of each row round. */
static void mirror_stems(GString *rows) {
  for (char *row = rows->str; *row; row = strchr(row, '\n') + 1) {
    const size_t length = strcspn(row, "\t");
    g_autofree char *mirrored = g_utf8_strreverse(row, (gssize)length);
    memcpy(row, mirrored, length);
  }
}

Test(ranges, property_a_word_file_gives_the_stems_of_the_rule_either_way_round) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  for (uint32_t seed = 0; seed < 60; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GPtrArray) words = random_words(random, seed * 5);
    const CwbcProtostemOptions options = {
        .words = "words", .min_length = seed % 5 + 1, .prefixing = seed % 2};
    g_autoptr(GString) file = g_string_new(NULL);
    for (size_t i = 0; i < words->len; i++) {
      const char *word = words->pdata[i];
      g_autofree char *spelled = options.prefixing ? g_utf8_strreverse(word, -1) : g_strdup(word);
      g_string_append_printf(file, "%s\n%s %u x y\n", spelled, spelled, count_of(word) - 1);
    }
    put_text_file("words", file->str);
    g_ptr_array_sort(words, by_code_point);
    g_autoptr(GPtrArray) stems = stems_of(words, options.min_length);
    g_autoptr(GString) rows = expect_rows(words, stems);
    if (options.prefixing) mirror_stems(rows);
    assert_stems(context, options, rows);
  }
}

static GPtrArray *converted(const GPtrArray *words, const char *to, const char *from) {
  GPtrArray *result = g_ptr_array_new_with_free_func(g_free);
  for (size_t i = 0; i < words->len; i++) {
    g_ptr_array_add(result, g_convert(words->pdata[i], -1, to, from, NULL, NULL, NULL));
  }
  return result;
}

/* In latin2, the bytes of ą, Ž, á and ó are not in the order of their code points. */
Test(ranges, property_single_bytes_are_characters_in_the_order_of_unicode) {
  static const char BYTES[] = "a\xB1\xAE\xE1\xF3";
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GPtrArray) words = g_ptr_array_new_with_free_func(g_free);
  while (words->len < 500) {
    g_autofree char *word = g_strnfill((size_t)g_rand_int_range(random, 1, 8), ' ');
    for (char *at = word; *at; at++) *at = BYTES[g_rand_int_range(random, 0, sizeof BYTES - 1)];
    if (g_ptr_array_find_with_equal_func(words, word, g_str_equal, NULL)) continue;
    g_ptr_array_add(words, g_steal_pointer(&word));
  }
  put_corpus(words, "latin2");
  g_autoptr(GPtrArray) decoded = converted(words, "UTF-8", "ISO-8859-2");
  g_autoptr(GPtrArray) decoded_stems = stems_of(decoded, 4);
  g_autoptr(GPtrArray) stems = converted(decoded_stems, "ISO-8859-2", "UTF-8");
  g_autoptr(GString) rows = expect_rows(words, stems);
  assert_stems(context, (CwbcProtostemOptions){0}, rows);
}

Test(ranges, verifying_finds_any_changed_byte_and_a_changed_source) {
  GError *error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  g_autoptr(GPtrArray) words = random_words(random, 20);
  put_corpus(words, "utf8");
  assert_ok(cwbc_store_prefixes(context, "registry", "c", "word", &error));
  g_autoptr(CwbcCorpus) corpus = cwbc_corpus_open("registry", "c", &error);
  const CwbcColumn *column = cwbc_corpus_column(corpus, "word", &error);
  Lexicon lexicon = *column_lexicon(column);
  uint32_t sorted[20];
  swap_ints(KERNELS_PORTABLE, sorted, column_table(column, COMPONENT_LEXSRT, &error), words->len);
  PrefixIndexSetup setup = {.context = context, .charset = "utf8"};
  for (Component part = COMPONENT_TRIE; part <= COMPONENT_STEMS; part++) {
    g_autofree char *path = component_path("data", "word", part);
    assert_ok(prefix_index_verify(&setup, &lexicon, sorted, part, path, &error));
    size_t size = 0;
    g_autofree char *bytes = get_file(path, &size);
    for (size_t at = 0; at < size; at += 3) {
      bytes[at] ^= (char)(1 << at % 8);
      put_file("copy", bytes, size);
      assert_refused(prefix_index_verify(&setup, &lexicon, sorted, part, "copy", &error), "copy");
      bytes[at] ^= (char)(1 << at % 8);
    }
    Lexicon shorter = lexicon;
    shorter.size = lexicon_offset(&lexicon, --shorter.types);
    assert_refused(prefix_index_verify(&setup, &shorter, sorted, part, path, &error), "stale");
  }
  setup.charset = "latin1";
  assert_refused(prefix_index_verify(&setup, &lexicon, sorted, COMPONENT_STEMS,
                                     "data/word.lexicon.stems", &error),
                 "stale");
}

Test(ranges, columns_are_chosen_by_name) {
  GError *error = NULL;
  const char *const names[] = {"word", "pos", "lemma", NULL};
  bool chosen[3];
  assert_ok(prefix_index_choose(NULL, names, chosen, &error));
  cr_assert(chosen[0] && !chosen[1] && chosen[2]);
  assert_ok(prefix_index_choose("none", names, chosen, &error));
  cr_assert(!chosen[0] && !chosen[1] && !chosen[2]);
  assert_ok(prefix_index_choose("lemma, pos", names, chosen, &error));
  cr_assert(!chosen[0] && chosen[1] && chosen[2]);
  assert_ok(prefix_index_choose(NULL, names + 1, chosen, &error));
  cr_assert(!chosen[0] && chosen[1]);
  assert_refused(prefix_index_choose("word,lema", names, chosen, &error), "Did you mean 'lemma'");
  assert_refused(prefix_index_choose("", names, chosen, &error), "word, pos, lemma");
}
