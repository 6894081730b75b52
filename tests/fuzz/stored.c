/* The files of a corpus, through every reader. The input is a series of files, each as one byte for
 * its component, two for its size, and its content.
 */
#include "corpus/corpus.h"
#include "fuzz/fuzz.h"

/* A few bytes of frequencies can claim two billion tokens. */
enum { MOST_TOKENS = 1 << 16 };

static void put_files(const uint8_t *data, size_t size) {
  static const char ENTRY[] =
      "NAME \"\" HOME data ##:: charset = utf8 ATTRIBUTE a STRUCTURE a ALIGNED a";
  fuzz_put("registry/c", ENTRY, strlen(ENTRY));
  while (size >= 3) {
    const size_t length = MIN((size_t)(data[1] << 8 | data[2]), size - 3);
    g_autofree char *path = component_path("data", "a", data[0] % COMPONENT_COUNT);
    fuzz_put(path, data + 3, length);
    data += 3 + length;
    size -= 3 + length;
  }
}

static bool discard(G_GNUC_UNUSED const char *bytes, G_GNUC_UNUSED size_t size,
                    G_GNUC_UNUSED void *data, G_GNUC_UNUSED GError **error) {
  return true;
}

static void read_type(const CwbcColumn *column, uint32_t id) {
  GError *error = NULL;
  uint32_t found = 0;
  uint32_t frequency = 0;
  fuzz_outcome(cwbc_column_id(column, cwbc_column_string(column, id, NULL), &found, &error),
               &error);
  if (!fuzz_outcome(cwbc_column_frequency(column, id, &frequency, &error), &error)) return;
  g_autofree uint32_t *positions = g_new(uint32_t, frequency);
  if (!fuzz_outcome(cwbc_column_positions(column, id, positions, &error), &error)) return;
  for (uint32_t i = 0; i < frequency; i++) require(positions[i] < cwbc_column_tokens(column));
}

static void print_corpus(CwbcContext *context, const CwbcCorpus *corpus, size_t choice) {
  static const CwbcShow SHOWN[] = {
      {CWBC_SHOW_ALL, NULL}, {CWBC_SHOW_ALIGNMENT, "a"}, {CWBC_SHOW_BLANK_LINE, "a"}};
  GError *error = NULL;
  const CwbcDecodeOptions options = {.shown = SHOWN,
                                     .shown_count = 1 + choice / 6 % 3,
                                     .first = (uint32_t)(choice / 18 % 3),
                                     .form = (CwbcForm)(choice % 6)};
  fuzz_outcome(cwbc_decode(context, corpus, &options, discard, NULL, &error), &error);
  const CwbcLexdecodeOptions listing = {
      .column = "a", .pattern = choice % 2 ? "e.*" : NULL, .sorted = true, .ignore_accents = true};
  fuzz_outcome(cwbc_decode_lexicon(context, corpus, &listing, discard, NULL, &error), &error);
  fuzz_outcome(cwbc_decode_regions(context, corpus, "a", CWBC_REGIONS_WHOLE, discard, NULL, &error),
               &error);
  fuzz_outcome(cwbc_decode_beads(context, corpus, "a", discard, NULL, &error), &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  g_autoptr(CwbcContext) context = fuzz_context();
  fuzz_scratch();
  put_files(data, size);
  g_autoptr(CwbcCorpus) corpus = cwbc_corpus_open("registry", "c", NULL);
  require(corpus != NULL);
  const CwbcColumn *column = cwbc_corpus_column(corpus, "a", NULL);
  if (column && cwbc_column_tokens(column) <= MOST_TOKENS) {
    for (uint32_t id = 0; id < cwbc_column_types(column); id++) read_type(column, id);
  }
  print_corpus(context, corpus, size);
  return 0;
}
