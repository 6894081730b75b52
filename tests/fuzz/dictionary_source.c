/* A source is refused, or each of its entries can be looked up. The input is then annotated as
 * vertical text. Seeds: testdata/lexicon testdata/demo */
#include "base/text.h"
#include "fuzz/fuzz.h"
#include "trie/sectioned_file.h"

typedef struct {
  Word category, lemma;
  size_t matches;
} Wanted;

static void match(const char *lemma, const char *category, void *data) {
  Wanted *wanted = data;
  wanted->matches += word_is(wanted->lemma, lemma) && word_is(wanted->category, category);
}

static void check_dictionary(CwbcContext *context) {
  g_autoptr(CwbcDictionary) dictionary = cwbc_dictionary_open("data/compiled", NULL);
  g_auto(Buffer) text = {0};
  require(dictionary && cwbc_dictionary_dump(dictionary, write_to_buffer, &text, NULL));
  require(g_utf8_validate_len(text.data, text.size, NULL));
  for (Word rest = word_in(&text); rest.length > 0;) {
    const Word field = word_take(&rest, '\t');
    const Word category = word_take(&rest, '\t');
    Wanted wanted = {category, word_take(&rest, '\n'), 0};
    g_autofree char *form = g_strndup(field.text, field.length);
    cwbc_dictionary_lookup(dictionary, form, match, &wanted);
    require(wanted.matches == 1);
  }
  GError *error = NULL;
  fuzz_outcome(cwbc_lemmatize(context, dictionary, (const char *[]){"data/source", NULL},
                              &(CwbcLemmatizeOptions){.vrt = true}, write_to_buffer, &text, &error),
               &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const char *const COLUMNS[] = {NULL, "lemma,form", "3,1,2", "1,1,1"};
  fuzz_scratch();
  fuzz_put("data/source", data, size);
  g_autoptr(CwbcContext) context = fuzz_context();
  for (size_t i = 0; i < G_N_ELEMENTS(COLUMNS); i++) {
    GError *error = NULL;
    const CwbcDictionaryOptions options = {.columns = COLUMNS[i]};
    const bool compiled = cwbc_dictionary_compile(context, (const char *[]){"data/source", NULL},
                                                  NULL, "data/compiled", &options, &error);
    if (fuzz_outcome(compiled, &error)) check_dictionary(context);
  }
  return 0;
}
