/* The public trie: a double array from keys to their ranks, and a table of values by rank. */
#include "commit/output.h"
#include "io/file.h"
#include "trie/double_array.h"

enum { SECTION_VALUES = DOUBLE_ARRAY_SECTIONS, TRIE_SECTIONS };
static const SectionedFileKind TRIE_FILE = {"CWBCTRIE", 1, TRIE_SECTIONS, "trie",
                                            "Build it again from its source."};

/* A repeated word is kept until sorting, which finds it for less than a hash table would. */
struct CwbcTrieBuilder {
  Buffer strings, offsets; /* as in a Lexicon */
  Buffer values;
};

struct CwbcTrie {
  DoubleArray array;
  const uint8_t *values;
  uint64_t fingerprint;
  Section bytes; /* in one of these two: */
  MappedFile file;
  Buffer built;
};

CwbcTrieBuilder *cwbc_trie_builder_new(void) { return g_new0(CwbcTrieBuilder, 1); }

void cwbc_trie_builder_free(CwbcTrieBuilder *builder) {
  if (!builder) return;
  buffer_clear(&builder->strings);
  buffer_clear(&builder->offsets);
  buffer_clear(&builder->values);
  g_free(builder);
}

static bool add_word(CwbcTrieBuilder *builder, Word word, uint32_t value, GError **error) {
  if (word.length >= INT32_MAX - builder->strings.size) {
    return fail(error, CWBC_ERROR_LIMIT,
                "the words of the trie take more than 2 GiB\nDivide them among several.");
  }
  if (!buffer_reserve(&builder->strings, word.length + 1) ||
      !buffer_reserve(&builder->offsets, sizeof(uint32_t)) ||
      !buffer_reserve(&builder->values, sizeof value)) {
    return fail_memory(error);
  }
  const uint32_t offset = GUINT32_TO_BE((uint32_t)builder->strings.size);
  BUFFER_PUSH(&builder->offsets, offset);
  BUFFER_PUSH(&builder->values, value);
  buffer_append(&builder->strings, word.text, word.length + 1);
  return true;
}

bool cwbc_trie_builder_add(CwbcTrieBuilder *builder, const char *word, uint32_t value,
                           GError **error) {
  return add_word(builder, word_of(word), value, error);
}

static Lexicon words_of(const CwbcTrieBuilder *builder) {
  return (Lexicon){builder->strings.data, builder->strings.size, builder->offsets.data,
                   (uint32_t)BUFFER_COUNT(&builder->values, uint32_t)};
}

/* Equal words are sorted in the order of adding, so the last of them has the value. */
static bool copy_distinct(const SortedWords *words, const uint32_t *values, CwbcTrieBuilder *into,
                          GError **error) {
  const size_t count = words->lexicon.types;
  for (size_t rank = 0; rank < count; rank++) {
    const Word word = sorted_word_in_pass(words, rank, 1);
    if (rank + 1 < count && word_equals(word, sorted_word(words, rank + 1))) continue;
    if (!add_word(into, word, values[words->ids[rank]], error)) return false;
  }
  return true;
}

static uint64_t fingerprint_words(const Lexicon *words, const uint32_t *stored_values) {
  const uint64_t seed = cwbc_fingerprint(stored_values, words->types * sizeof *stored_values);
  return words->size ? MAX(section_sum_of(words->strings, words->size, seed), 1) : seed;
}

static bool write_trie(CwbcContext *context, const CwbcTrieBuilder *builder, uint64_t fingerprint,
                       Buffer *into, GError **error) {
  const Lexicon added = words_of(builder);
  auto_array uint32_t *ids = sort_by_bytes(context, &added, error);
  g_autoptr(CwbcTrieBuilder) sorted = cwbc_trie_builder_new();
  if (!ids || !copy_distinct(&(SortedWords){added, ids, ORDER_BYTES},
                             BUFFER_ITEMS(&builder->values, uint32_t), sorted, error)) {
    return false;
  }
  const DoubleArrayInput input = {.keys = {words_of(sorted), ids, ORDER_BYTES}};
  uint32_t *values = BUFFER_ITEMS(&sorted->values, uint32_t);
  for (uint32_t rank = 0; rank < input.keys.lexicon.types; rank++) {
    ids[rank] = rank;
    store_le32(&values[rank], values[rank]);
  }
  if (fingerprint == 0) fingerprint = fingerprint_words(&input.keys.lexicon, values);
  SectionedFileWriter writer;
  return sectioned_file_begin(&writer, &TRIE_FILE, fingerprint, write_to_buffer, into, error) &&
         double_array_write(context, &input, &writer, error) &&
         sectioned_file_end_section(&writer, values, sorted->values.size, error) &&
         sectioned_file_finish(&writer, error);
}

static bool load(CwbcTrie *trie, const char *path, Section bytes, GError **error) {
  SectionedFile sectioned;
  if (!sectioned_file_open(&sectioned, &TRIE_FILE, path, bytes.data, bytes.size, error) ||
      !double_array_open(&trie->array, &sectioned, error)) {
    return false;
  }
  const Section values = sectioned.sections[SECTION_VALUES];
  if (values.size != 4 * (uint64_t)trie->array.keys || trie->array.value_bound > trie->array.keys) {
    return fail_sectioned_file(&sectioned, "its values do not match its keys", error);
  }
  trie->values = values.data;
  trie->fingerprint = sectioned.fingerprint;
  trie->bytes = bytes;
  return true;
}

CwbcTrie *cwbc_trie_freeze(CwbcContext *context, const CwbcTrieBuilder *builder,
                           uint64_t fingerprint, GError **error) {
  g_autoptr(CwbcTrie) trie = g_new0(CwbcTrie, 1);
  if (!write_trie(context, builder, fingerprint, &trie->built, error)) return NULL;
  const Section bytes = {(const uint8_t *)trie->built.data, trie->built.size};
  return load(trie, "memory", bytes, error) ? g_steal_pointer(&trie) : NULL;
}

CwbcTrie *cwbc_trie_open(const char *path, uint64_t fingerprint, GError **error) {
  g_autoptr(CwbcTrie) trie = g_new0(CwbcTrie, 1);
  if (!mapped_file_open(&trie->file, path, error) ||
      !load(trie, path, (Section){trie->file.data, trie->file.size}, error)) {
    return NULL;
  }
  if (fingerprint == 0 || fingerprint == trie->fingerprint) return g_steal_pointer(&trie);
  error_set(error, CWBC_ERROR_DAMAGED, "%s: the trie is stale: its source has changed\n%s", path,
            TRIE_FILE.remedy);
  return NULL;
}

bool cwbc_trie_save(const CwbcTrie *trie, const char *path, GError **error) {
  return file_replace(path, trie->bytes.data, trie->bytes.size, error);
}

void cwbc_trie_close(CwbcTrie *trie) {
  if (!trie) return;
  mapped_file_close(&trie->file);
  buffer_clear(&trie->built);
  g_free(trie);
}

uint32_t cwbc_trie_keys(const CwbcTrie *trie) { return trie->array.keys; }
uint32_t cwbc_trie_nodes(const CwbcTrie *trie) { return trie->array.nodes; }
uint64_t cwbc_trie_fingerprint(const CwbcTrie *trie) { return trie->fingerprint; }

static uint32_t value_at(const CwbcTrie *trie, uint32_t rank) {
  return load_le32(trie->values + 4 * (size_t)rank);
}

bool cwbc_trie_contains(const CwbcTrie *trie, const char *word) {
  uint32_t rank = 0;
  return double_array_find(&trie->array, word, &rank);
}

bool cwbc_trie_value(const CwbcTrie *trie, const char *word, uint32_t *value) {
  uint32_t rank = 0;
  if (!double_array_find(&trie->array, word, &rank)) return false;
  *value = value_at(trie, rank);
  return true;
}

bool cwbc_trie_range(const CwbcTrie *trie, const char *prefix, uint32_t *first, uint32_t *last) {
  CwbcRange range;
  if (!double_array_range(&trie->array, prefix, &range)) return false;
  *first = range.first;
  *last = range.last;
  return true;
}

bool cwbc_trie_contains_prefix(const CwbcTrie *trie, const char *prefix) {
  CwbcRange range;
  return double_array_range(&trie->array, prefix, &range);
}

typedef struct {
  const CwbcTrie *trie;
  CwbcKeyFunc func;
  void *data;
} Visitor;

static bool visit_with_value(const char *key, size_t length, uint32_t rank, void *data) {
  const Visitor *visitor = data;
  return visitor->func(key, length, value_at(visitor->trie, rank), visitor->data);
}

void cwbc_trie_prefixes_of(const CwbcTrie *trie, const char *text, CwbcKeyFunc func, void *data) {
  double_array_prefixes_of(&trie->array, text, visit_with_value, &(Visitor){trie, func, data});
}

bool cwbc_trie_list(const CwbcTrie *trie, const char *prefix, CwbcKeyFunc func, void *data,
                    GError **error) {
  Visitor visitor = {trie, func, data};
  return double_array_list(&trie->array, prefix, visit_with_value, &visitor, error);
}
