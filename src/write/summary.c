/* Words the summary of a written corpus. */
#include "write/summary.h"

#include <inttypes.h>
#include <sys/stat.h>

#include "base/text.h"
#include "io/paths.h"
#include "text/escape.h"

enum { MOST_LISTED = 12 };

static void add_renamed(GString *lines, const char *kind, const SchemaItem *item,
                        const char *stored) {
  if (!item->source_name || strcmp(item->source_name, item->name) == 0) return;
  g_autofree char *shown = excerpt(item->source_name, strlen(item->source_name));
  g_string_append_printf(lines, "%-12s%s %s is stored as %s\n", lines->len ? "" : "Renamed", kind,
                         shown, stored);
}

void summary_add_renamed(GString *summary, const Schema *schema) {
  g_autoptr(GString) lines = g_string_new(NULL);
  for (guint i = 0; i < schema->columns->len; i++) {
    const Column *column = schema->columns->pdata[i];
    /* Headers in capitals are too common to be worth a line for each column. */
    if (column->source_name && g_ascii_strcasecmp(column->source_name, column->name) != 0) {
      add_renamed(lines, "the column", column, column->name);
    }
  }
  g_autoptr(GArray) structures = schema_structures(schema);
  for (guint i = 0; i < structures->len; i++) {
    const StoredStructure *structure = &g_array_index(structures, StoredStructure, i);
    if (structure->level > 0) continue;
    add_renamed(lines, structure->attribute ? "the attribute" : "the tag", structure->item,
                structure->name);
  }
  g_string_append(summary, lines->str);
}

static uint64_t items_in(const char *path, size_t item_size) {
  struct stat status;
  return stat(path, &status) == 0 ? (uint64_t)status.st_size / item_size : 0;
}

static void add_counts(GString *summary, const char *label, const RegistryEntry *entry,
                       CwbcAttributeKind kind, GHashTable *counted) {
  size_t listed = 0;
  for (size_t i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    if (attribute->kind != kind || (counted && !g_hash_table_contains(counted, attribute->name)))
      continue;
    if (++listed > MOST_LISTED) continue;
    const uint64_t count = kind == CWBC_COLUMN ? items_in(attribute->paths.of[COMPONENT_LEXIDX], 4)
                                               : items_in(attribute->paths.of[COMPONENT_STRUC], 8);
    g_string_append_printf(summary, "%s%s %" PRIu64, listed == 1 ? label : ", ", attribute->name,
                           count);
  }
  if (listed > MOST_LISTED) g_string_append_printf(summary, " and %zu more", listed - MOST_LISTED);
  if (listed > 0) g_string_append_c(summary, '\n');
}

void summary_add_corpus(GString *summary, const RegistryEntry *entry, GHashTable *counted,
                        uint32_t tokens) {
  g_autofree char *name = g_ascii_strup(entry->name, -1);
  g_string_append_printf(summary, "Corpus %s: %" PRIu32 " token%s\n", name, tokens, plural(tokens));
  add_counts(summary, "  Types:     ", entry, CWBC_COLUMN, NULL);
  add_counts(summary, "  Regions:   ", entry, CWBC_STRUCTURE, counted);
  g_autofree char *path = absolute_path(entry->path);
  g_string_append_printf(summary, "  Data:      %s\n  Registry:  %s\n", entry->home, path);
}

void summary_add_query(GString *summary, const RegistryEntry *entry) {
  g_autofree char *folder = g_path_get_dirname(entry->path);
  g_autofree char *registry = absolute_path(folder);
  g_autofree char *name = g_ascii_strup(entry->name, -1);
  g_string_append(summary, "Query it with:\n  cqp -e -r");
  shell_append(summary, registry);
  shell_append(summary, "-D");
  shell_append(summary, name);
  g_string_append_c(summary, '\n');
}
