/* A saved trie is refused, or its queries agree with one another. The input also serves as lines to
 * build one from. Seeds: testdata/formats/v1 testdata/lexicon */
#include "fuzz/sectioned.h"

typedef struct {
  const CwbcTrie *trie;
  uint32_t visited;
} Walk;

static bool note_length(G_GNUC_UNUSED const char *key, size_t length, G_GNUC_UNUSED uint32_t value,
                        void *longest) {
  *(size_t *)longest = length;
  return true;
}

static bool query_key(const char *bytes, size_t length, G_GNUC_UNUSED uint32_t value, void *data) {
  Walk *walk = data;
  g_autofree char *key = g_strndup(bytes, length);
  size_t longest = 0;
  cwbc_trie_prefixes_of(walk->trie, key, note_length, &longest);
  require(longest == length);
  (void)cwbc_trie_value(walk->trie, key, &value);
  key[length / 2] = '\0';
  (void)cwbc_trie_contains_prefix(walk->trie, key);
  walk->visited++;
  return true;
}

static uint32_t visit_all(const CwbcTrie *trie) {
  Walk walk = {trie, 0};
  require(cwbc_trie_list(trie, "", query_key, &walk, NULL));
  return walk.visited;
}

static void build_from_lines(const uint8_t *data, size_t size) {
  g_autoptr(CwbcContext) context = fuzz_context();
  g_autoptr(CwbcTrieBuilder) builder = cwbc_trie_builder_new();
  g_autofree char *text = g_strndup(size ? (const char *)data : "", size);
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  for (size_t i = 0; lines[i]; i++) {
    require(cwbc_trie_builder_add(builder, lines[i], g_str_hash(lines[i]), NULL));
  }
  g_autoptr(CwbcTrie) trie = cwbc_trie_freeze(context, builder, 0, NULL);
  require(trie && visit_all(trie) == cwbc_trie_keys(trie));
  for (size_t i = 0; lines[i]; i++) {
    uint32_t value = 0;
    require(cwbc_trie_value(trie, lines[i], &value) && value == g_str_hash(lines[i]));
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  fuzz_scratch();
  fuzz_put_sectioned("data/trie", data, size);
  GError *error = NULL;
  g_autoptr(CwbcTrie) trie = cwbc_trie_open("data/trie", 0, &error);
  if (fuzz_outcome(trie != NULL, &error)) require(visit_all(trie) <= cwbc_trie_keys(trie));
  build_from_lines(data, size);
  return 0;
}
