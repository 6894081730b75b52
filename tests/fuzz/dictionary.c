/* A compiled dictionary is refused, or can be dumped and asked. Seeds: testdata/formats/v1 */
#include "base/text.h"
#include "fuzz/sectioned.h"
#include "trie/sectioned_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  fuzz_scratch();
  fuzz_put_sectioned("data/dictionary", data, size);
  GError *error = NULL;
  g_autoptr(CwbcDictionary) dictionary = cwbc_dictionary_open("data/dictionary", &error);
  if (!fuzz_outcome(dictionary != NULL, &error)) return 0;
  g_autoptr(CwbcContext) context = fuzz_context();
  g_auto(Buffer) dump = {0};
  g_auto(Buffer) answers = {0};
  require(cwbc_dictionary_dump(dictionary, write_to_buffer, &dump, NULL));
  const CwbcLemmatizeOptions options = {.categories = (const char *[]){"v", "none", NULL}};
  for (Word rest = word_in(&dump); rest.length > 0;) {
    Word row = word_take(&rest, '\n');
    const Word field = word_take(&row, '\t');
    g_autofree char *form = g_strndup(field.text, field.length);
    fuzz_outcome(cwbc_lemmatize(context, dictionary, (const char *[]){form, NULL}, &options,
                                write_to_buffer, &answers, &error),
                 &error);
  }
  return 0;
}
