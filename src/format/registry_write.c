/* Writes a new entry. No line is a lone # or ##: CWB would take the next line for part of it. */
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/text.h"
#include "format/registry.h"

typedef struct {
  const RegistryEntry *entry;
  GString *text;
  GError **error;
} EntryWriter;

static bool refuse(const EntryWriter *writer, const char *value, const char *fault) {
  g_autofree char *shown = excerpt(value, strlen(value));
  return fail(writer->error, CWBC_ERROR_USAGE,
              "%s: a registry entry cannot hold '%s': %s\nChoose another path or text.",
              writer->entry->path, shown, fault);
}

static bool check_one_line(const EntryWriter *writer, const char *value) {
  if (strlen(value) > LIMIT_VALUE) return refuse(writer, value, "it is too long");
  return !strpbrk(value, "\r\n") || refuse(writer, value, "it has a line break");
}

bool registry_can_hold(const char *text) {
  return strlen(text) <= LIMIT_VALUE && !strpbrk(text, "\r\n") && !g_str_has_suffix(text, "\\");
}

static bool put_quoted(EntryWriter *writer, const char *before, const char *value) {
  if (!check_one_line(writer, value)) return false;
  /* CWB would make the closing quote a part of the text. */
  if (g_str_has_suffix(value, "\\")) return refuse(writer, value, "it ends in a backslash");
  g_string_append_printf(writer->text, "%s\"", before);
  for (const char *at = value; *at; at++) {
    if (*at == '"' || *at == '\\') g_string_append_c(writer->text, '\\');
    g_string_append_c(writer->text, *at);
  }
  g_string_append_c(writer->text, '"');
  return true;
}

static bool put_path(EntryWriter *writer, const char *before, const char *path) {
  if (*path == '\0') return refuse(writer, path, "a path is empty");
  const size_t plain = strspn(path, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_/.\\");
  if (path[plain] != '\0' || !registry_is_bare_word(path)) return put_quoted(writer, before, path);
  g_string_append_printf(writer->text, "%s%s", before, path);
  return check_one_line(writer, path);
}

char *registry_home_line(const RegistryEntry *entry, const char *folder) {
  EntryWriter writer = {entry, g_string_new(NULL), NULL};
  if (!put_path(&writer, "HOME ", folder)) g_string_printf(writer.text, "HOME %s", folder);
  return g_string_free(writer.text, FALSE);
}

static bool put_other_properties(EntryWriter *writer) {
  GHashTable *properties = writer->entry->properties;
  guint count = 0;
  g_autofree const char **keys = (const char **)g_hash_table_get_keys_as_array(properties, &count);
  qsort(keys, count, sizeof *keys, compare_strings);
  for (guint i = 0; i < count; i++) {
    if (strcmp(keys[i], "charset") == 0 || strcmp(keys[i], "language") == 0) continue;
    g_autofree char *before = g_strdup_printf("\n##:: %s = ", keys[i]);
    if (!put_quoted(writer, before, g_hash_table_lookup(properties, keys[i]))) return false;
  }
  return true;
}

static bool put_head(EntryWriter *writer) {
  const RegistryEntry *entry = writer->entry;
  g_string_append(writer->text, "## A corpus for CQP; the syntax is in cwbc-registry(5).\n");
  if (!put_quoted(writer, "\nNAME ", entry->title)) return false;
  if (!registry_is_bare_word(entry->id) || strchr(entry->id, '=')) {
    return refuse(writer, entry->id, "it is no name");
  }
  g_string_append_printf(writer->text, "\nID   %s", entry->id);
  const char *language = g_hash_table_lookup(entry->properties, "language");
  if (!put_path(writer, "\nHOME ", entry->home) || !put_path(writer, "\nINFO ", entry->info) ||
      !put_quoted(writer, "\n\n##:: charset  = ", registry_entry_charset(entry)) ||
      !put_quoted(writer, "\n##:: language = ", language) || !put_other_properties(writer)) {
    return false;
  }
  g_string_append_c(writer->text, '\n');
  return true;
}

static bool put_attribute(EntryWriter *writer, const RegistryAttribute *attribute) {
  if (!registry_check_attribute_name(attribute->name, writer->error)) return false;
  if (attribute->declaration) {
    if (strpbrk(attribute->declaration, "\r\n")) {
      return refuse(writer, attribute->declaration, "it has a line break");
    }
    g_string_append_printf(writer->text, DECLARATION_COMMENT "%s\n", attribute->declaration);
  }
  g_string_append_printf(writer->text, "%s %s%s\n", registry_keyword(attribute->kind),
                         attribute->name, attribute->annotated ? "  " ANNOTATIONS_COMMENT : "");
  return true;
}

char *registry_entry_format(const RegistryEntry *entry, GError **error) {
  g_autoptr(GString) text = g_string_new(NULL);
  EntryWriter writer = {.entry = entry, .text = text, .error = error};
  if (!put_head(&writer)) return NULL;
  const RegistryAttribute *previous = NULL;
  for (guint i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    const bool starts_group = attribute->declaration && attribute->kind == CWBC_STRUCTURE;
    if (!previous || previous->kind != attribute->kind || starts_group)
      g_string_append_c(text, '\n');
    if (!put_attribute(&writer, attribute)) return NULL;
    previous = attribute;
  }
  return g_string_free(g_steal_pointer(&text), FALSE);
}
