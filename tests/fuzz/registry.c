/* Registry entries: any text is read or refused, and a new entry with its names and values reads
 * back the same once it is written. */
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

/* Whatever its braces say, an attribute has a path for just the files of its kind. */
static void require_paths(const RegistryAttribute *attribute) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (component_info(component)->kind == attribute->kind)
      require(attribute->paths.of[component]);
    else
      require(!attribute->paths.of[component]);
  }
}

static RegistryEntry *new_entry_like(const RegistryEntry *parsed) {
  RegistryEntry *entry = registry_entry_new("c", parsed->home, registry_entry_charset(parsed));
  g_free(entry->title);
  entry->title = g_strdup(parsed->title);
  for (guint i = 0; i < parsed->attributes->len; i++) {
    const RegistryAttribute *attribute = parsed->attributes->pdata[i];
    require_paths(attribute);
    RegistryAttribute *added = registry_entry_add(entry, attribute->kind, attribute->name);
    added->annotated = attribute->annotated;
    added->declaration = g_strdup(attribute->declaration);
  }
  return entry;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  GError *error = NULL;
  g_autoptr(RegistryEntry) parsed = registry_entry_parse("c", (const char *)data, size, &error);
  fuzz_outcome(parsed != NULL, &error);
  if (!parsed) return 0;
  g_autoptr(RegistryEntry) entry = new_entry_like(parsed);
  g_autofree char *text = registry_entry_format(entry, &error);
  fuzz_outcome(text != NULL, &error);
  if (!text) return 0;
  g_autoptr(RegistryEntry) again = registry_entry_parse("c", text, strlen(text), NULL);
  require(again != NULL);
  require_same(entry, again);
  return 0;
}
