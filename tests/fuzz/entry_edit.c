/* Whatever its owner has written, a registry entry has after an append the old columns and exactly
 * the structures that are needed. */
#include "write/entry_edit.h"

#include "fuzz/fuzz.h"
#include "write/columns.h"

static const char NEW_TEXT[] =
    "NAME \"\" HOME data ATTRIBUTE word\n"
    "# declared as: -S np+k\n"
    "STRUCTURE np STRUCTURE np_k # [annotations]\n"
    "# declared as: -S s:1\n"
    "STRUCTURE s STRUCTURE s1\n";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  GError *error = NULL;
  fuzz_scratch();
  g_autoptr(RegistryEntry) old = registry_entry_parse("old", (const char *)data, size, NULL);
  g_autoptr(RegistryEntry) added = registry_entry_parse("new", NEW_TEXT, sizeof NEW_TEXT - 1, NULL);
  require(added);
  if (!old) return 0;
  g_autoptr(Layout) layout =
      layout_new((const RegistryEntry *[]){old, added}, (const char *[]){"old", "new"}, 2, &error);
  if (!fuzz_outcome(layout != NULL, &error) || !layout) return 0;
  g_autofree char *text = entry_edit(layout, &error);
  if (!fuzz_outcome(text != NULL, &error) || !text) return 0;
  g_autoptr(RegistryEntry) edited = registry_entry_parse("old", text, strlen(text), NULL);
  require(edited && strcmp(edited->home, old->home) == 0);
  g_autoptr(GPtrArray) columns = registry_entry_attributes(edited, CWBC_COLUMN);
  g_autoptr(GPtrArray) structures = registry_entry_attributes(edited, CWBC_STRUCTURE);
  require(columns->len == 1 && structures->len == layout->members->len);
  for (size_t i = 0; i < layout->members->len; i++) {
    const char *name = g_array_index(layout->members, Member, i).name;
    require(registry_entry_attribute(edited, CWBC_STRUCTURE, name));
  }
  return 0;
}
