/* Registry entries: any text is read or refused, and what is written for it reads back the same.
 */
#include "format/registry.h"

#include "fuzz/fuzz.h"

static void require_same(const RegistryEntry *a, const RegistryEntry *b) {
  require(strcmp(a->home, b->home) == 0 && strcmp(a->title, b->title) == 0);
  require(g_hash_table_size(a->properties) == g_hash_table_size(b->properties));
  require(a->attributes->len == b->attributes->len);
  for (guint i = 0; i < a->attributes->len; i++) {
    const RegistryAttribute *one = a->attributes->pdata[i];
    const RegistryAttribute *other = b->attributes->pdata[i];
    require(strcmp(one->name, other->name) == 0 && one->annotated == other->annotated);
    for (Component component = 0; component < COMPONENT_COUNT; component++) {
      require(g_strcmp0(one->paths.of[component], other->paths.of[component]) == 0);
    }
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  GError *error = NULL;
  g_autoptr(RegistryEntry) entry = registry_entry_parse("c", (const char *)data, size, &error);
  fuzz_outcome(entry != NULL, &error);
  if (!entry) return 0;
  g_autofree char *text = registry_entry_format(entry, &error);
  fuzz_outcome(text != NULL, &error);
  if (!text) return 0;
  g_autoptr(RegistryEntry) again = registry_entry_parse("c", text, strlen(text), NULL);
  require(again != NULL);
  require_same(entry, again);
  return 0;
}
