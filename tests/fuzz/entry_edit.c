/* Whatever its owner has written, a registry entry has after an append the old columns and exactly
 * the structures that are needed. */
#include "corpus/stored_schema.h"
#include "format/schema_names.h"
#include "fuzz/fuzz.h"

/* The old elements, but for np, which becomes flat and gains an attribute, and s, which nests. */
static Schema *grow(const Schema *before) {
  static const char *const ADDED[] = {"-S np+k", "-S s:1"};
  Schema *after = schema_new(before->charset);
  for (guint i = 0; i < before->elements->len; i++) {
    g_ptr_array_add(after->elements, element_copy(before->elements->pdata[i]));
  }
  for (size_t i = 0; i < G_N_ELEMENTS(ADDED); i++) {
    Element *element = element_parse_declared(ADDED[i]);
    g_ptr_array_remove(after->elements, schema_item_find(after->elements, element->tag.name));
    g_ptr_array_add(after->elements, element);
  }
  return after;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  GError *error = NULL;
  fuzz_scratch();
  fuzz_put("registry/old", data, size);
  g_autoptr(RegistryEntry) old = registry_entry_load("registry/old", NULL);
  /* Opening a corpus may clear up in its folders, so they must be the scratch folder's own. */
  for (guint i = 0; old && i <= old->attributes->len; i++) {
    const char *folder =
        i ? ((RegistryAttribute *)old->attributes->pdata[i - 1])->folder : old->home;
    if (*folder == '/' || strstr(folder, "..")) return 0;
  }
  g_autoptr(CwbcCorpus) corpus = old ? cwbc_corpus_open("registry", "old", NULL) : NULL;
  g_autoptr(Schema) before = corpus ? corpus_claimed_schema(corpus, NULL) : NULL;
  if (!before) return 0;
  g_autoptr(Schema) after = grow(before);
  if (!fuzz_outcome(schema_settle_names(after, &error), &error)) return 0;
  g_autofree char *text = schema_edit_entry(old, before, after, &error);
  if (!fuzz_outcome(text != NULL, &error) || !text) return 0;

  g_autoptr(RegistryEntry) edited = registry_entry_parse("old", text, strlen(text), NULL);
  require(edited && strcmp(edited->home, old->home) == 0);
  g_autoptr(GPtrArray) columns = registry_entry_attributes(edited, CWBC_COLUMN);
  g_autoptr(GPtrArray) listed = registry_entry_attributes(edited, CWBC_STRUCTURE);
  g_autoptr(GArray) needed = schema_structures(after);
  require(columns->len == before->columns->len && listed->len == needed->len);
  for (guint i = 0; i < needed->len; i++) {
    require(registry_entry_attribute(edited, CWBC_STRUCTURE,
                                     g_array_index(needed, StoredStructure, i).name));
  }
  return 0;
}
