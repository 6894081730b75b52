/* Tables of regions and of beads: what is accepted can be read back, and what is refused leaves no
 * file. */
#include "corpus/corpus.h"
#include "fuzz/fuzz.h"

static void make_corpus(void) {
  static const char ENTRY[] = "NAME \"\" HOME . ATTRIBUTE word";
  fuzz_put("registry/a", ENTRY, sizeof ENTRY - 1);
  fuzz_put("word.lexicon", "x", 2);
  fuzz_put("word.lexicon.idx", "\0\0\0", 4);
  fuzz_put("word.corpus", "\0\0\0\0\0\0\0", 8);
}

static void read_back(bool valued) {
  g_auto(ComponentPaths) paths = component_paths("data", "r", CWBC_STRUCTURE);
  if (!g_file_test("data/r.rng", G_FILE_TEST_EXISTS)) return;
  g_autoptr(CwbcStructure) structure = structure_open("r", &paths, UINT32_MAX, NULL);
  require(structure && cwbc_structure_has_values(structure) == valued);
  for (uint32_t number = 0; number < cwbc_structure_regions(structure); number++) {
    CwbcRange range;
    require(cwbc_structure_region(structure, number, &range, NULL));
    const char *value = valued ? cwbc_structure_value(structure, number, NULL) : "";
    require(value && g_utf8_validate(value, -1, NULL));
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (fuzz_is_packed(data, size)) return 0;
  GError *error = NULL;
  g_autoptr(CwbcContext) context = fuzz_context();
  fuzz_scratch();
  fuzz_put("input", data, size);
  make_corpus();

  const CwbcRegionOptions regions = {.name = "r",
                                     .input = "input",
                                     .folder = "data",
                                     .charset = "utf8",
                                     .valued = size % 5 != 0,
                                     .sort = size % 2,
                                     .sets = size % 3 != 0,
                                     .strict_sets = size % 3 == 1};
  if (fuzz_outcome(cwbc_encode_regions(context, &regions, &error), &error)) {
    read_back(regions.valued);
  } else {
    require(!g_file_test("data/r.rng", G_FILE_TEST_EXISTS));
  }

  const CwbcAlignmentOptions beads = {.input = "input",
                                      .folder = "data",
                                      .registry = "registry",
                                      .reverse = size % 2,
                                      .old_format_too = size % 3 == 0};
  const bool done = fuzz_outcome(cwbc_encode_alignment(context, &beads, &error), &error);
  require(done == g_file_test("data/a.alx", G_FILE_TEST_EXISTS));
  return 0;
}
