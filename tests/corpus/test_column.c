#include <glib/gstdio.h>

#include "base/parallel.h"
#include "corpus/corpus.h"
#include "support/stored_corpus.h"

SCRATCH_SUITE(column);

/* Encodes words named after skewed random numbers below `spread`, and returns those numbers. */
static uint32_t *encode_numbers(uint32_t tokens, uint32_t spread) {
  g_autoptr(GRand) random = g_rand_new_with_seed(tokens);
  g_autoptr(GString) text = g_string_new(NULL);
  uint32_t *numbers = g_new(uint32_t, tokens);
  for (uint32_t i = 0; i < tokens; i++) {
    numbers[i] = spread / (g_rand_int(random) % spread + 1) - 1;
    g_string_append_printf(text, "%u\n", numbers[i]);
  }
  corpus_encode("data", "-c utf8", text->str);
  return numbers;
}

static const CwbcColumn *open_words(const CwbcCorpus *corpus) {
  g_autoptr(GError) error = NULL;
  const CwbcColumn *column = cwbc_corpus_column(corpus, "word", &error);
  assert_ok(column != NULL);
  return column;
}

static bool is_number(const CwbcColumn *column, uint32_t id, uint32_t number) {
  const char *string = cwbc_column_string(column, id, NULL);
  return string && g_ascii_strtoull(string, NULL, 10) == number;
}

static bool reads_tokens(const CwbcColumn *column, const uint32_t *numbers, uint32_t first,
                         size_t count, GError **error) {
  g_autofree uint32_t *ids = g_new(uint32_t, count);
  bool right = cwbc_column_ids(column, first, count, ids, error);
  for (size_t i = 0; i < count && right; i++) right = is_number(column, ids[i], numbers[first + i]);
  return right;
}

static bool reads_index(const CwbcColumn *column, const uint32_t *numbers, GError **error) {
  uint32_t total = 0;
  for (uint32_t id = 0; id < cwbc_column_types(column); id++) {
    uint32_t found;
    uint32_t frequency;
    if (!cwbc_column_frequency(column, id, &frequency, error) ||
        !cwbc_column_id(column, cwbc_column_string(column, id, NULL), &found, error)) {
      return false;
    }
    g_autofree uint32_t *positions = g_new(uint32_t, frequency);
    if (!cwbc_column_positions(column, id, positions, error) || found != id) return false;
    for (uint32_t i = 0; i < frequency; i++) {
      if (!is_number(column, id, numbers[positions[i]])) return false;
    }
    total += frequency;
  }
  return total == cwbc_column_tokens(column);
}

static void assert_reads_from_anywhere(const uint32_t *numbers, uint32_t tokens) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  const CwbcColumn *column = open_words(corpus);
  cr_assert_eq(cwbc_column_tokens(column), tokens);
  for (uint32_t first = 0; first < tokens; first += first < 260 ? 1 : 127) {
    assert_ok(reads_tokens(column, numbers, first, 1, &error));
    assert_ok(reads_tokens(column, numbers, first, MIN(tokens - first, 900), &error));
  }
  assert_ok(reads_tokens(column, numbers, 0, tokens, &error));
  assert_ok(reads_index(column, numbers, &error));
}

Test(column, property_compressed_and_plain_read_alike_from_any_position) {
  static const uint32_t SHAPES[][2] = {{1, 1},   {700, 1}, {127, 2},    {128, 9},
                                       {129, 9}, {512, 3}, {2048, 900}, {9001, 5000}};
  for (size_t i = 0; i < G_N_ELEMENTS(SHAPES); i++) {
    g_autofree uint32_t *numbers = encode_numbers(SHAPES[i][0], SHAPES[i][1]);
    corpus_index(CWBC_INDEX_PLAIN);
    assert_reads_from_anywhere(numbers, SHAPES[i][0]);
    corpus_index(CWBC_INDEX_COMPLETE);
    cr_assert_not(g_file_test("data/word.corpus", G_FILE_TEST_EXISTS));
    assert_reads_from_anywhere(numbers, SHAPES[i][0]);
  }
}

typedef struct {
  const CwbcCorpus *corpus;
  const uint32_t *numbers;
} Shared;

static bool read_everything(void *data, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  const Shared *shared = data;
  const CwbcColumn *column = cwbc_corpus_column(shared->corpus, "word", error);
  return column && reads_tokens(column, shared->numbers, (uint32_t)task, 2000, error) &&
         reads_index(column, shared->numbers, error);
}

Test(column, threads_share_one_corpus) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autofree uint32_t *numbers = encode_numbers(3000, 500);
  corpus_index(CWBC_INDEX_COMPLETE);
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  context->threads = 7;
  assert_ok(parallel_for(context, 21, read_everything, &(Shared){corpus, numbers}, &error));
}

Test(column, strings_are_found_in_signed_order_and_numbers_are_checked) {
  g_autoptr(GError) error = NULL;
  corpus_encode("data", "-c utf8", "cafe\ncaf\ncafé\nZ\né\n");
  corpus_index(CWBC_INDEX_PLAIN);
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  const CwbcColumn *column = open_words(corpus);
  static const char *const WORDS[] = {"cafe", "caf", "café", "Z", "é", "ca", "", "cafès"};
  uint32_t id;
  for (uint32_t i = 0; i < G_N_ELEMENTS(WORDS); i++) {
    assert_ok(cwbc_column_id(column, WORDS[i], &id, &error));
    cr_assert_eq(id, i < 5 ? i : CWBC_NONE);
  }
  assert_refused(cwbc_column_string(column, 5, &error), "no type 5");
  assert_refused(cwbc_column_positions(column, CWBC_NONE, &id, &error), "no type");
  assert_refused(cwbc_column_ids(column, 5, 1, &id, &error), "no position 5");
  assert_refused(cwbc_column_ids(column, 1, SIZE_MAX, &id, &error), "no position");
}

Test(column, it_opens_with_tokens_or_with_an_index_alone) {
  g_autoptr(GError) error = NULL;
  g_autofree uint32_t *numbers = encode_numbers(300, 20);
  g_autoptr(CwbcCorpus) unindexed = open_stored_corpus();
  assert_ok(reads_tokens(open_words(unindexed), numbers, 0, 300, &error));
  assert_refused(reads_index(open_words(unindexed), numbers, &error), "cwb-makeall");

  corpus_index(CWBC_INDEX_PLAIN);
  cr_assert_eq(g_unlink("data/word.corpus"), 0);
  g_autoptr(CwbcCorpus) only_index = open_stored_corpus();
  assert_ok(reads_index(open_words(only_index), numbers, &error));
  assert_refused(reads_tokens(open_words(only_index), numbers, 0, 1, &error), "word.corpus: ");
}

Test(column, compressed_tokens_left_from_another_text_are_refused) {
  g_autoptr(GError) error = NULL;
  corpus_encode("data", "-x", "a\nb\n");
  corpus_index(CWBC_INDEX_COMPLETE);
  put_ints("data/word.corpus", (const uint32_t[]){0, 1, 1}, 3);
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  assert_refused(cwbc_corpus_column(corpus, "word", &error), "word.hcd: it codes 2 tokens");
}

/* Whether all could be read. If not, there must be an error that says so. */
static bool survives(void) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  const CwbcColumn *column = cwbc_corpus_column(corpus, "word", &error);
  g_autofree uint32_t *ints = column ? g_new(uint32_t, cwbc_column_tokens(column) + 1) : NULL;
  bool read = column && cwbc_column_ids(column, 0, cwbc_column_tokens(column), ints, &error) &&
              column_table(column, COMPONENT_LEXSRT, &error);
  for (uint32_t id = 0; read && id < cwbc_column_types(column); id++) {
    read = cwbc_column_positions(column, id, ints, &error);
  }
  cr_assert(read ? !error : g_error_matches(error, CWBC_ERROR, CWBC_ERROR_DAMAGED));
  return read;
}

static void damage_each_file(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GDir) folder = g_dir_open("data", 0, NULL);
  for (const char *name; (name = g_dir_read_name(folder));) {
    g_autofree char *path = g_build_filename("data", name, NULL);
    size_t size = 0;
    g_autofree char *bytes = get_file(path, &size);
    const size_t sizes[] = {0, size / 2, size - 4, size - 1, size + 1};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
      put_file(path, bytes, sizes[i]);
      cr_assert_not(survives(), "%s with %zu of %zu bytes", name, sizes[i], size);
    }
    size_t noticed = 0;
    for (size_t i = 0; i < 60; i++) {
      const size_t bit = g_rand_int(random) % (8 * size);
      bytes[bit / 8] ^= (char)(1 << bit % 8);
      put_file(path, bytes, size);
      noticed += !survives();
      bytes[bit / 8] ^= (char)(1 << bit % 8);
    }
    cr_assert(noticed > 0 || g_str_has_suffix(name, ".lexicon"), "%s", name);
    put_file(path, bytes, size);
  }
}

Test(column, damaged_files_give_errors) {
  g_free(encode_numbers(3000, 300));
  corpus_index(CWBC_INDEX_PLAIN);
  damage_each_file();
  corpus_index(CWBC_INDEX_COMPLETE);
  damage_each_file();
  cr_assert(survives());
}
