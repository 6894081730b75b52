/* Declarations, one a line, whose first byte gives the kind: what is accepted makes files in the
 * data folder alone, and a registry entry that can be read again. */
#include "fuzz/fuzz.h"

static const char TEXT[] = "<s n=\"1\">\n1\ta\t|b|\n<s>\n2\tc\n</s>\n</s>\n\n";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  GError *error = NULL;
  g_autofree char *text = g_strndup((const char *)data, size);
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  for (char **line = lines; *line && **line; line++) {
    const CwbcDeclaration kind = (uint8_t)(*line)[0] % (CWBC_DECLARE_SENTENCES + 1);
    if (!fuzz_outcome(cwbc_encoder_declare(encoder, kind, *line + 1, &error), &error)) return 0;
  }
  g_autoptr(CwbcContext) context = fuzz_context();
  fuzz_scratch();
  fuzz_put("input", TEXT, sizeof TEXT - 1);
  cwbc_encoder_add_input(encoder, "input");
  const CwbcEncodeOptions options = {.folder = "data", .registry_file = "registry/c"};
  const bool done =
      fuzz_outcome(cwbc_encoder_run(encoder, context, &options, NULL, &error), &error);
  require(fuzz_count_files(".") == 3 && fuzz_count_files("registry") == done);
  require(done || fuzz_count_files("data") == 0);
  if (!done) return 0;
  g_autoptr(CwbcCorpus) corpus = cwbc_corpus_open("registry", "c", NULL);
  require(corpus);
  return 0;
}
