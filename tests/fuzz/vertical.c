/* Vertical text through the encoder: the result does not depend on the size of the blocks or on the
 * instruction set. The length of the input chooses the flags.
 * Seeds: testdata/conformance/inputs */
#include <sys/stat.h>

#include "fuzz/fuzz.h"

typedef struct {
  CwbcDeclaration kind;
  const char *text;
} Declared;

static const Declared DECLARED[] = {
    {CWBC_DECLARE_COLUMN, "pos"},
    {CWBC_DECLARE_COLUMN, "set/"},
    {CWBC_DECLARE_STRUCTURE, "text:0+id+title+kinds/"},
    {CWBC_DECLARE_VALUED, "s:2+n"},
    {CWBC_DECLARE_STRUCTURE, "p"},
    {CWBC_DECLARE_IGNORED, "g"},
};

static bool has_bit(size_t flags, int bit) { return flags >> bit & 1; }

static bool encode(CwbcContext *context, const char *folder, size_t flags) {
  const CwbcEncodeOptions options = {.folder = folder,
                                     .charset = has_bit(flags, 0) ? "utf8" : "latin1",
                                     .clean = has_bit(flags, 1),
                                     .xml = has_bit(flags, 2),
                                     .strip_blanks = has_bit(flags, 3),
                                     .skip_empty = has_bit(flags, 4),
                                     .drop_unknown_tags = has_bit(flags, 5)};
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  if (has_bit(flags, 6)) require(cwbc_encoder_declare(encoder, CWBC_DECLARE_NUMBERS, "id", NULL));
  if (has_bit(flags, 7)) require(cwbc_encoder_declare(encoder, CWBC_DECLARE_SENTENCES, "l", NULL));
  for (size_t i = 0; i < G_N_ELEMENTS(DECLARED); i++) {
    require(cwbc_encoder_declare(encoder, DECLARED[i].kind, DECLARED[i].text, NULL));
  }
  cwbc_encoder_add_input(encoder, "input");
  GError *error = NULL;
  return fuzz_outcome(cwbc_encoder_run(encoder, context, &options, NULL, &error), &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (fuzz_is_packed(data, size)) return 0;
  g_autoptr(CwbcContext) context = fuzz_context();
  fuzz_scratch();
  fuzz_put("input", data, size);
  const bool accepted = encode(context, "data", size);
  context->block_size = 50;
  context->kernels = KERNELS_PORTABLE;
  require(mkdir("again", 0777) == 0 && encode(context, "again", size) == accepted);
  require(fuzz_same_files("data", "again"));
  return 0;
}
