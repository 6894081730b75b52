/* Any text through `build`, with its inference and its readers of tables: what it accepts passes
 * `check`, and what it refuses leaves nothing. The length of the input chooses the options.
 * Seeds: testdata/conformance/inputs testdata/fuzz/vertical */
#include "fuzz/fuzz.h"

/* Half of the inputs are left to the inference. */
static const CwbcBuildOptions CHOICES[] = {
    {.header = CWBC_HEADER_GUESS}, {.separator = "comma"},
    {.header = CWBC_HEADER_GUESS}, {.separator = "semicolon", .header = CWBC_HEADER_PRESENT},
    {.header = CWBC_HEADER_GUESS}, {.separator = "space", .columns = "word,-,set/", .ignore = "g"},
    {.header = CWBC_HEADER_GUESS}, {.encoding = "cp1252", .header = CWBC_HEADER_ABSENT},
};

static bool gather(const char *bytes, size_t size, void *findings, G_GNUC_UNUSED GError **error) {
  g_string_append_len(findings, bytes, (gssize)size);
  return true;
}

static void require_sound(CwbcContext *context) {
  g_autoptr(GString) findings = g_string_new(NULL);
  uint32_t faults = 0;
  const CwbcCheckOptions options = {.registry = "registry"};
  require(cwbc_check(context, "c", &options, gather, findings, &faults, NULL));
  if (faults > 0) g_printerr("%s", findings->str);
  require(faults == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (fuzz_is_packed(data, size)) return 0;
  g_autoptr(CwbcContext) context = fuzz_context();
  context->block_size = size % 3 ? 8192 : 64;
  fuzz_scratch();
  fuzz_put("input", data, size);
  CwbcBuildOptions options = CHOICES[size % G_N_ELEMENTS(CHOICES)];
  options.output =
      (CwbcOutput){.name = "c", .folder = "data", .registry = "registry", .prefixes = "none"};
  GError *error = NULL;
  g_autofree char *summary = cwbc_build(context, (const char *[]){"input", NULL}, &options, &error);
  if (fuzz_outcome(summary != NULL, &error)) {
    require_sound(context);
  } else {
    require(fuzz_count_files("data") == 0 && fuzz_count_files("registry") == 0);
  }
  require(fuzz_count_files(".") == 3);
  return 0;
}
