/* Writes an entry. No line is a lone # or ##: CWB would take the next line for part of it. */
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/text.h"
#include "format/registry.h"
#include "format/registry_words.h"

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

static bool put_quoted(EntryWriter *writer, const char *value) {
  if (!check_one_line(writer, value)) return false;
  /* CWB would make the closing quote a part of the text. */
  if (g_str_has_suffix(value, "\\")) return refuse(writer, value, "it ends in a backslash");
  g_string_append_c(writer->text, '"');
  for (const char *at = value; *at; at++) {
    if (*at == '"' || *at == '\\') g_string_append_c(writer->text, '\\');
    g_string_append_c(writer->text, *at);
  }
  g_string_append_c(writer->text, '"');
  return true;
}

static bool put_path(EntryWriter *writer, const char *before, const char *path) {
  if (*path == '\0') return refuse(writer, path, "a path is empty");
  g_string_append(writer->text, before);
  const size_t plain = strspn(path, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_/.\\");
  if (path[plain] != '\0' || !registry_is_bare_word(path)) return put_quoted(writer, path);
  g_string_append(writer->text, path);
  return check_one_line(writer, path);
}

static bool put_word(EntryWriter *writer, const char *before, const char *word) {
  g_string_append_printf(writer->text, "%s%s", before, word);
  return (registry_is_bare_word(word) && !strchr(word, '=')) ||
         refuse(writer, word, "it is no name");
}

static bool put_properties(EntryWriter *writer) {
  GHashTable *properties = writer->entry->properties;
  guint count;
  g_autofree void **keys = g_hash_table_get_keys_as_array(properties, &count);
  qsort(keys, count, sizeof *keys, compare_strings);
  for (guint i = 0; i < count; i++) {
    if (!put_word(writer, "##:: ", keys[i])) return false;
    g_string_append(writer->text, strcmp(keys[i], "charset") == 0 ? "  = " : " = ");
    if (!put_quoted(writer, g_hash_table_lookup(properties, keys[i]))) return false;
    g_string_append_c(writer->text, '\n');
  }
  return true;
}

static bool put_head(EntryWriter *writer) {
  const RegistryEntry *entry = writer->entry;
  g_string_append(writer->text, "## A corpus for CQP; the syntax is in cwbc-registry(5).\n\nNAME ");
  if (!put_quoted(writer, entry->title) || !put_word(writer, "\nID   ", entry->id) ||
      !put_path(writer, "\nHOME ", entry->home) ||
      (entry->info && !put_path(writer, "\nINFO ", entry->info))) {
    return false;
  }
  g_string_append(writer->text, "\n\n");
  return put_properties(writer);
}

/* The files that are not where the attribute's folder would have them. */
static bool put_components(EntryWriter *writer, const RegistryAttribute *attribute) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *path = attribute->paths.of[component];
    const char *keyword = component_info(component)->name;
    if (!path || !registry_is_keyword(keyword)) continue;
    g_autofree char *usual = component_path(attribute->folder, attribute->name, component);
    if (strcmp(path, usual) == 0) continue;
    g_string_append_printf(writer->text, " %s", keyword);
    if (!put_path(writer, " ", path)) return false;
  }
  return true;
}

static bool put_location(EntryWriter *writer, const RegistryAttribute *attribute) {
  GString *text = writer->text;
  const size_t start = text->len;
  if (!put_components(writer, attribute)) return false;
  const bool moved = strcmp(attribute->folder, writer->entry->home) != 0;
  if (text->len == start) return !moved || put_path(writer, " ", attribute->folder);
  if (moved && !put_path(writer, " DIR ", attribute->folder)) return false;
  if (strchr(text->str + start, '$')) return refuse(writer, text->str + start, "it has a $");
  g_string_insert(text, (gssize)start, " {");
  g_string_append(text, " }");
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
  g_string_append_printf(writer->text, "%s %s", registry_keyword(attribute->kind), attribute->name);
  if (!put_location(writer, attribute)) return false;
  g_string_append(writer->text, attribute->annotated ? "  " ANNOTATIONS_COMMENT "\n" : "\n");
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
