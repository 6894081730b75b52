/* The trie and the protostem file of a column, beside the lexicon that the samples were made from.
 * Seeds: testdata/formats/v1 */
#include "base/memory.h"
#include "fuzz/sectioned.h"
#include "trie/sectioned_file.h"

static void put_ints(const char *path, const uint32_t *ints, size_t count) {
  uint32_t stored[16];
  for (size_t i = 0; i < count; i++) store_be32(&stored[i], ints[i]);
  fuzz_put(path, stored, count * sizeof *stored);
}

static CwbcCorpus *open_corpus(void) {
  static const char ENTRY[] = "NAME \"\"\nHOME data\n##:: charset = \"utf8\"\nATTRIBUTE word\n";
  static const char TYPES[] = "café\0the\0caf\0cafe\0thé\0cafés\0car\0cafeteria";
  fuzz_put("registry/c", ENTRY, strlen(ENTRY));
  fuzz_put("data/word.lexicon", TYPES, sizeof TYPES);
  put_ints("data/word.lexicon.idx", (uint32_t[]){0, 6, 10, 14, 19, 24, 31, 35}, 8);
  put_ints("data/word.lexicon.srt", (uint32_t[]){0, 5, 2, 3, 7, 6, 4, 1}, 8);
  put_ints("data/word.corpus", (uint32_t[]){0, 1, 2, 3, 4, 5, 6, 7}, 8);
  put_ints("data/word.corpus.cnt", (uint32_t[]){1, 1, 1, 1, 1, 1, 1, 1}, 8);
  return cwbc_corpus_open("registry", "c", NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const char *const PREFIXES[] = {"", "c", "caf", "cafés", "cafeteria", "thé", "x", NULL};
  fuzz_scratch();
  fuzz_put_sectioned("data/word.lexicon.trie", data, size);
  fuzz_put_sectioned("data/word.lexicon.stems", data, size);
  g_autoptr(CwbcContext) context = fuzz_context();
  g_autoptr(CwbcCorpus) corpus = open_corpus();
  require(corpus);
  g_auto(Buffer) text = {0};
  GError *error = NULL;
  const CwbcPrefixOptions listing = {.list = true, .json = true};
  fuzz_outcome(
      cwbc_print_prefixes(context, corpus, PREFIXES, &listing, write_to_buffer, &text, &error),
      &error);
  const CwbcProtostemOptions stems = {.suffixes = true};
  fuzz_outcome(cwbc_print_protostems(context, corpus, &stems, write_to_buffer, &text, &error),
               &error);
  return 0;
}
