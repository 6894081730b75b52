#include "support/stored_corpus.h"

#include "base/bytes.h"

static void apply_flag(CwbcEncoder *encoder, CwbcEncodeOptions *options, char letter,
                       const char *value) {
  static const char LETTERS[] = "pPSV";
  static const CwbcDeclaration KINDS[] = {CWBC_DECLARE_FIRST_COLUMN, CWBC_DECLARE_COLUMN,
                                          CWBC_DECLARE_STRUCTURE, CWBC_DECLARE_VALUED};
  g_autoptr(GError) error = NULL;
  const char *found = strchr(LETTERS, letter);
  cr_assert(found || letter == 'c' || letter == 'U', "no flag -%c", letter);
  if (found) assert_ok(cwbc_encoder_declare(encoder, KINDS[found - LETTERS], value, &error));
  if (letter == 'c') options->charset = value;
  if (letter == 'U') options->undefined = value;
}

void corpus_encode(const char *folder, const char *flags, const char *text) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  CwbcEncodeOptions options = {.folder = folder, .registry_file = "registry/c"};
  g_auto(GStrv) words = NULL;
  assert_ok(g_shell_parse_argv(flags, NULL, &words, &error));
  for (char **word = words; *word; word++) {
    const char letter = (*word)[1];
    if (letter == 'x') {
      options.xml = true;
    } else {
      apply_flag(encoder, &options, letter, *++word);
    }
  }
  put_text_file("corpus.vrt", text);
  cwbc_encoder_add_input(encoder, "corpus.vrt");
  assert_ok(cwbc_encoder_run(encoder, context, &options, NULL, &error));
}

void corpus_index(CwbcIndexGoal goal) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  assert_ok(cwbc_index(context, "registry", "c", &(CwbcIndexOptions){.goal = goal}, &error));
}

CwbcCorpus *open_stored_corpus(void) {
  g_autoptr(GError) error = NULL;
  CwbcCorpus *corpus = cwbc_corpus_open("registry", "C", &error);
  assert_ok(corpus != NULL);
  return corpus;
}

void patch_int(const char *path, size_t index, uint32_t value) {
  size_t size = 0;
  g_autofree char *bytes = get_file(path, &size);
  cr_assert_lt(index, size / 4);
  store_be32(bytes + 4 * index, value);
  put_file(path, bytes, size);
}

void put_ints(const char *path, const uint32_t *ints, size_t count) {
  g_autofree uint32_t *stored = g_new(uint32_t, count);
  for (size_t i = 0; i < count; i++) store_be32(&stored[i], ints[i]);
  put_file(path, stored, count * sizeof *stored);
}

bool gather_text(const char *bytes, size_t size, void *string, G_GNUC_UNUSED GError **error) {
  g_string_append_len(string, bytes, (gssize)size);
  return true;
}
