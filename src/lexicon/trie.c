/* The public trie: a double array from keys to their ranks, and a table of values by rank. */
#include "io/file.h"
#include "io/transaction.h"
#include "lexicon/double_array.h"

enum { SECTION_VALUES = DOUBLE_ARRAY_SECTIONS, TRIE_SECTIONS };
static const ContainerKind TRIE_FILE = {"CWBCTRIE", 1, TRIE_SECTIONS, "trie",
                                        "Build it again from its source."};

struct CwbcTrieBuilder {
  StringSet *words;
  Buffer values; /* by id */
};

struct CwbcTrie {
  DoubleArray array;
  const uint8_t *values;
  uint64_t fingerprint;
  Section bytes; /* in one of these two: */
  MappedFile file;
  Buffer built;
};

CwbcTrieBuilder *cwbc_trie_builder_new(void) {
  CwbcTrieBuilder *builder = g_new0(CwbcTrieBuilder, 1);
  builder->words = string_set_new();
  return builder;
}

void cwbc_trie_builder_free(CwbcTrieBuilder *builder) {
  if (!builder) return;
  string_set_free(builder->words);
  buffer_clear(&builder->values);
  g_free(builder);
}

bool cwbc_trie_builder_add(CwbcTrieBuilder *builder, const char *word, uint32_t value,
                           GError **error) {
  uint32_t id = 0;
  if (!buffer_reserve(&builder->values, sizeof value)) return fail_memory(error);
  if (!string_set_add(builder->words, word, strlen(word), &id, error)) return false;
  builder->values.size = string_set_count(builder->words) * sizeof value;
  BUFFER_ITEMS(&builder->values, uint32_t)[id] = value;
  return true;
}

/* A sum, so that the order of adding does not matter. */
static uint64_t fingerprint_words(const Lexicon *words, const uint32_t *values) {
  uint64_t sum = 0;
  for (uint32_t id = 0; id < words->types; id++) {
    sum += checksum_of(lexicon_string(words, id), lexicon_length(words, id), values[id]);
  }
  return sum ? sum : 1;
}

static bool write_trie(CwbcContext *context, const CwbcTrieBuilder *builder, uint64_t fingerprint,
                       Buffer *into, GError **error) {
  g_auto(OwnedWords) sorted = {0};
  if (!owned_words_from_set(&sorted, context, builder->words, error)) return false;
  const Lexicon *words = &sorted.words.lexicon;
  const uint32_t *values = BUFFER_ITEMS(&builder->values, uint32_t);
  if (fingerprint == 0) fingerprint = fingerprint_words(words, values);
  const DoubleArraySource source = {.keys = sorted.words};
  ContainerWriter writer;
  if (!container_begin(&writer, &TRIE_FILE, fingerprint, (Sink){write_to_buffer, into}, error) ||
      !double_array_write(context, &source, &writer, error)) {
    return false;
  }
  uint32_t *ids = sorted.ids; /* give way to the values */
  for (size_t rank = 0; rank < words->types; rank++) store_le32(&ids[rank], values[ids[rank]]);
  return container_end_section(&writer, ids, words->types * sizeof *ids, error) &&
         container_finish(&writer, error);
}

static bool load(CwbcTrie *trie, const char *path, Section bytes, GError **error) {
  Container container;
  if (!container_open(&container, &TRIE_FILE, path, bytes.data, bytes.size, error) ||
      !double_array_open(&trie->array, &container, error)) {
    return false;
  }
  const Section values = container.sections[SECTION_VALUES];
  if (values.size != 4 * (uint64_t)trie->array.keys || trie->array.value_bound > trie->array.keys) {
    return fail_container(&container, "its values do not match its keys", error);
  }
  trie->values = values.data;
  trie->fingerprint = container.fingerprint;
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
