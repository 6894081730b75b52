/* Damage to a sound corpus, through check, repair, diff and describe. The input is one byte for the
 * layout and the number of edits, four for each edit, and one for each token. */
#include <sys/stat.h>

#include "format/component.h"
#include "fuzz/fuzz.h"

enum { EDIT_SIZE = 4, MOST_EDITS = 4, MOST_TOKENS = 600 };

static bool ignore_text(G_GNUC_UNUSED const char *bytes, G_GNUC_UNUSED size_t size,
                        G_GNUC_UNUSED void *data, G_GNUC_UNUSED GError **error) {
  return true;
}

static void make_corpus(CwbcContext *context, const char *name, const char *folder,
                        uint8_t layout) {
  static const CwbcIndexGoal SIDE_BY_SIDE[] = {CWBC_INDEX_PLAIN, CWBC_INDEX_TOKENS,
                                               CWBC_INDEX_POSITIONS};
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  g_autofree char *entry = g_strconcat("registry/", name, NULL);
  const CwbcEncodeOptions options = {.folder = folder, .registry_file = entry};
  cwbc_encoder_add_input(encoder, "in.vrt");
  require(cwbc_encoder_declare(encoder, CWBC_DECLARE_VALUED, "word", NULL));
  require(cwbc_encoder_run(encoder, context, &options, NULL, NULL));
  for (size_t step = 0; step < MAX(layout, 1); step++) {
    const CwbcIndexOptions indexing = {.goal = layout ? SIDE_BY_SIDE[step] : CWBC_INDEX_COMPLETE};
    require(cwbc_index(context, "registry", name, &indexing, NULL));
  }
}

static void write_text(const uint8_t *tokens, size_t count) {
  g_autoptr(GString) text = g_string_new("first\n");
  for (size_t i = 0; i < MIN(count, MOST_TOKENS); i++) {
    g_string_append_printf(text, tokens[i] >= 250 ? "<word %u>\n" : "w%u\n", tokens[i]);
  }
  fuzz_put("in.vrt", text->str, text->len);
}

/* An edit is a component, an offset, and the bits to flip there; without any, it cuts the file. */
static void apply_edit(const uint8_t *edit) {
  g_autofree char *path = component_path("data", "word", edit[0] % COMPONENT_COUNT);
  g_autofree char *content = NULL;
  size_t size = 0;
  if (!g_file_get_contents(path, &content, &size, NULL) || size == 0) return;
  const size_t offset = (size_t)(edit[1] << 8 | edit[2]) % size;
  content[offset] = (char)(content[offset] ^ edit[3]);
  fuzz_put(path, content, edit[3] ? size : offset);
}

static uint32_t count_faults(CwbcContext *context, bool repair) {
  const CwbcCheckOptions options = {.registry = "registry", .repair = repair};
  uint32_t faults = 0;
  require(cwbc_check(context, "c", &options, ignore_text, NULL, &faults, NULL));
  return faults;
}

/* What the check passes must be readable. */
static void look_at_corpus(CwbcContext *context, bool sound) {
  const CwbcDescribeOptions describing = {
      .registry = "registry", .format = CWBC_DESCRIBE_JSON, .report = "c.html"};
  const CwbcDiffOptions comparing = {.registry = "registry"};
  GError *error = NULL;
  bool differ = false;
  const bool described =
      fuzz_outcome(cwbc_describe(context, "c", &describing, ignore_text, NULL, &error), &error);
  const bool compared = fuzz_outcome(
      cwbc_diff(context, "c", "sound", &comparing, ignore_text, NULL, &differ, &error), &error);
  require(!sound || (described && compared));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const size_t edits = size > 0 ? 1 + data[0] / 4 % MOST_EDITS : 0;
  const size_t head = 1 + edits * EDIT_SIZE;
  if (size < head) return 0;
  g_autoptr(CwbcContext) context = fuzz_context();
  fuzz_scratch();
  require(mkdir("copy", 0777) == 0);
  write_text(data + head, size - head);
  make_corpus(context, "c", "data", data[0] % 4);
  make_corpus(context, "sound", "copy", data[0] % 4);
  for (size_t i = 0; i < edits; i++) apply_edit(data + 1 + i * EDIT_SIZE);

  const uint32_t faults = count_faults(context, false);
  look_at_corpus(context, faults == 0);
  const uint32_t left = count_faults(context, true);
  require(left == count_faults(context, true));
  look_at_corpus(context, left == 0);
  if (edits == 1 && component_info(data[1] % COMPONENT_COUNT)->sources != 0) {
    require(faults <= 1 && left == 0 && fuzz_same_files("data", "copy"));
  }
  return 0;
}
