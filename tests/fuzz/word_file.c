/* Lists of words and of stems, plain or JSON. Seeds: testdata/lexicon */
#include "base/memory.h"
#include "fuzz/fuzz.h"
#include "trie/sectioned_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const CwbcProtostemOptions RUNS[] = {
      {.words = "data/list", .suffixes = true},
      {.words = "data/list", .min_length = 1, .lower = true, .prefixing = true},
      {.words = "data/list", .stems = "data/list", .prefixing = true, .suffixes = true},
      {.words = "data/words", .stems = "data/list"},
  };
  fuzz_scratch();
  fuzz_put("data/list", data, size);
  fuzz_put("data/words", "walked\n", strlen("walked\n"));
  g_autoptr(CwbcContext) context = fuzz_context();
  for (size_t i = 0; i < G_N_ELEMENTS(RUNS); i++) {
    g_auto(Buffer) text = {0};
    GError *error = NULL;
    fuzz_outcome(cwbc_print_protostems(context, NULL, &RUNS[i], write_to_buffer, &text, &error),
                 &error);
    require(text.size == 0 || g_utf8_validate_len(text.data, text.size, NULL));
  }
  return 0;
}
