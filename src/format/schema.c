/* A schema in memory, the syntax of its declarations, and its place in a registry entry. */
#include "format/schema.h"

#include <string.h>

#include "base/limits.h"
#include "text/escape.h"

static void item_free(void *data) {
  SchemaItem *item = data;
  g_free(item->name);
  g_free(item->source_name);
  g_free(item);
}

GPtrArray *schema_items_new(void) { return g_ptr_array_new_with_free_func(item_free); }

SchemaItem *schema_item_add(GPtrArray *items, const char *name, const char *source_name) {
  SchemaItem *item = g_new(SchemaItem, 1);
  *item = (SchemaItem){.name = g_strdup(name), .source_name = g_strdup(source_name)};
  g_ptr_array_add(items, item);
  return item;
}

static SchemaItem item_copy(const SchemaItem *item) {
  SchemaItem copy = *item;
  copy.name = g_strdup(item->name);
  copy.source_name = g_strdup(item->source_name);
  return copy;
}

SchemaItem *schema_item_add_copy(GPtrArray *items, const SchemaItem *item) {
  SchemaItem *copy = schema_item_add(items, NULL, NULL);
  *copy = item_copy(item);
  return copy;
}

void *schema_item_find(const GPtrArray *items, const char *name) {
  for (guint i = 0; i < items->len; i++) {
    if (g_strcmp0(((const SchemaItem *)items->pdata[i])->name, name) == 0) return items->pdata[i];
  }
  return NULL;
}

Element *element_new(const char *name, const char *source_name) {
  Element *element = g_new(Element, 1);
  *element = (Element){.tag = {.name = g_strdup(name), .source_name = g_strdup(source_name)},
                       .attributes = schema_items_new()};
  return element;
}

Element *element_copy(const Element *element) {
  Element *copy = g_new(Element, 1);
  *copy = *element;
  copy->tag = item_copy(&element->tag);
  copy->attributes = schema_items_new();
  for (guint i = 0; i < element->attributes->len; i++) {
    schema_item_add_copy(copy->attributes, element->attributes->pdata[i]);
  }
  return copy;
}

void element_free(Element *element) {
  if (!element) return;
  g_ptr_array_unref(element->attributes);
  item_free(element);
}

Schema *schema_new(const char *charset) {
  Schema *schema = g_new(Schema, 1);
  *schema = (Schema){.charset = g_strdup(charset),
                     .columns = schema_items_new(),
                     .elements = g_ptr_array_new_with_free_func((GDestroyNotify)element_free)};
  return schema;
}

Schema *schema_copy(const Schema *schema) {
  Schema *copy = schema_new(schema->charset);
  copy->entities_decoded = schema->entities_decoded;
  for (guint i = 0; i < schema->columns->len; i++) {
    schema_item_add_copy(copy->columns, schema->columns->pdata[i]);
  }
  for (guint i = 0; i < schema->elements->len; i++) {
    g_ptr_array_add(copy->elements, element_copy(schema->elements->pdata[i]));
  }
  return copy;
}

void schema_free(Schema *schema) {
  if (!schema) return;
  g_ptr_array_unref(schema->columns);
  g_ptr_array_unref(schema->elements);
  g_free(schema->charset);
  g_free(schema);
}

/* ---- Reading declarations ---- */

/* Drops a final "/", and tells whether there was one. */
static bool take_set_marker(char *text) {
  const bool is_set = g_str_has_suffix(text, "/");
  if (is_set) text[strlen(text) - 1] = '\0';
  return is_set;
}

/* A tag attribute is declared in the same way. */
Column *column_parse(GPtrArray *columns, const char *declaration) {
  Column *column = schema_item_add(columns, declaration, NULL);
  column->holds_sets = take_set_marker(column->name);
  return column;
}

/* What is wrong with the digits after a colon, or NULL. None at all mean 0. */
static const char *parse_depth(const char *digits, uint32_t *depth, CwbcError *code) {
  guint64 number = 0;
  if (digits[strspn(digits, G_CSET_DIGITS)] != '\0') {
    return "the depth is not a number\nWrite it as in s:0 or np:2+head.";
  }
  if (*digits && !g_ascii_string_to_unsigned(digits, 10, 0, LIMIT_DEPTH, &number, NULL)) {
    *code = CWBC_ERROR_LIMIT;
    return "the depth is beyond the limit of 255\nDeclare fewer levels.";
  }
  *depth = (uint32_t)number;
  return NULL;
}

/* The element's name is still all that stood before the first "+". Returns the fault, or NULL. */
static const char *parse_name_and_depth(Element *element, CwbcError *code) {
  char *name = element->tag.name;
  element->tag.holds_sets = take_set_marker(name);
  char *colon = strchr(name, ':');
  element->flat = !colon;
  if (!colon) return NULL;
  *colon = '\0';
  element->tag.holds_sets |= take_set_marker(name);
  return parse_depth(colon + 1, &element->depth, code);
}

Element *element_parse(CwbcDeclaration kind, const char *declaration, GError **error) {
  g_auto(GStrv) parts = g_strsplit(declaration, "+", -1);
  g_autoptr(Element) element = element_new(parts[0] ? parts[0] : "", NULL);
  element->has_values = kind == CWBC_DECLARE_VALUED;
  element->by_empty_lines = kind == CWBC_DECLARE_SENTENCES;
  for (size_t i = 1; parts[0] && parts[i]; i++) column_parse(element->attributes, parts[i]);

  CwbcError code = CWBC_ERROR_USAGE;
  const char *fault = strchr(declaration + strcspn(declaration, "+"), ':')
                          ? "the depth must come before the tag attributes\nWrite it as in s:0+id."
                          : parse_name_and_depth(element, &code);
  if (!fault && element->tag.holds_sets && (!element->has_values || element->attributes->len > 0)) {
    fault =
        "only the value of -V can be a feature set, and only without tag attributes\n"
        "Drop the '/', or put it after a tag attribute, as in -S np+agr/.";
  }
  if (!fault) return g_steal_pointer(&element);
  g_autofree char *shown = excerpt(declaration, strlen(declaration));
  error_set(error, code, "'%s': %s", shown, fault);
  return NULL;
}

Element *element_parse_declared(const char *flag_and_argument) {
  const char *text = flag_and_argument;
  if (g_str_has_prefix(text, "-S ")) return element_parse(CWBC_DECLARE_STRUCTURE, text + 3, NULL);
  if (g_str_has_prefix(text, "-V ")) return element_parse(CWBC_DECLARE_VALUED, text + 3, NULL);
  if (g_str_has_prefix(text, "-L ")) return element_parse(CWBC_DECLARE_SENTENCES, text + 3, NULL);
  return NULL;
}

/* ---- Writing declarations ---- */

char *schema_item_argument(const SchemaItem *item) {
  return g_strconcat(item->name, item->holds_sets ? "/" : "", NULL);
}

const char *element_flag(const Element *element) {
  return element->by_empty_lines ? "-L" : element->has_values ? "-V" : "-S";
}

char *element_argument(const Element *element) {
  g_autofree char *name = schema_item_argument(&element->tag);
  GString *text = g_string_new(name);
  if (!element->flat) g_string_append_printf(text, ":%u", element->depth);
  for (guint i = 0; i < element->attributes->len; i++) {
    g_autofree char *attribute = schema_item_argument(element->attributes->pdata[i]);
    g_string_append_printf(text, "+%s", attribute);
  }
  return g_string_free(text, FALSE);
}

char *element_declaration(const Element *element) {
  g_autofree char *argument = element_argument(element);
  return g_strjoin(" ", element_flag(element), argument, NULL);
}

void schema_append_flags(const Schema *schema, GString *command) {
  for (guint i = 0; i < schema->columns->len; i++) {
    g_autofree char *argument = schema_item_argument(schema->columns->pdata[i]);
    if (i == 0 && strcmp(argument, "word") == 0) continue;
    shell_append_option(command, i == 0 ? "-p" : "-P", argument);
  }
  for (guint i = 0; i < schema->elements->len; i++) {
    g_autofree char *argument = element_argument(schema->elements->pdata[i]);
    shell_append_option(command, element_flag(schema->elements->pdata[i]), argument);
  }
}

/* ---- The structures that are stored ---- */

char *stored_structure_name(const Element *element, const TagAttribute *attribute, uint32_t level) {
  GString *name = g_string_new(element->tag.name);
  if (attribute) g_string_append_printf(name, "_%s", attribute->name);
  if (level > 0) g_string_append_printf(name, "%u", level);
  return g_string_free(name, FALSE);
}

static void stored_structure_clear(void *data) {
  StoredStructure *structure = data;
  g_free(structure->name);
  g_free(structure->declaration);
}

static void list_levels(GArray *structures, const Element *element, const TagAttribute *attribute) {
  for (uint32_t level = 0; level <= element->depth; level++) {
    const StoredStructure structure = {
        .name = stored_structure_name(element, attribute, level),
        .element = element,
        .attribute = attribute,
        .item = attribute ? attribute : &element->tag,
        .level = level,
        .has_values = attribute || element->has_values,
    };
    g_array_append_val(structures, structure);
  }
}

GArray *schema_structures(const Schema *schema) {
  GArray *structures = g_array_new(FALSE, FALSE, sizeof(StoredStructure));
  g_array_set_clear_func(structures, stored_structure_clear);
  for (guint i = 0; i < schema->elements->len; i++) {
    const Element *element = schema->elements->pdata[i];
    const guint first = structures->len;
    list_levels(structures, element, NULL);
    if (!element->tag.added_later) {
      g_array_index(structures, StoredStructure, first).declaration = element_declaration(element);
    }
    for (guint k = 0; k < element->attributes->len; k++) {
      list_levels(structures, element, element->attributes->pdata[k]);
    }
  }
  return structures;
}

void schema_fill_entry(const Schema *schema, RegistryEntry *entry) {
  for (guint i = 0; i < schema->columns->len; i++) {
    const Column *column = schema->columns->pdata[i];
    g_autofree char *argument = schema_item_argument(column);
    registry_entry_add(entry, CWBC_COLUMN, column->name)->declaration =
        g_strconcat(i == 0 ? "-p " : "-P ", argument, NULL);
  }
  g_autoptr(GArray) structures = schema_structures(schema);
  for (guint i = 0; i < structures->len; i++) {
    const StoredStructure *structure = &g_array_index(structures, StoredStructure, i);
    RegistryAttribute *listed = registry_entry_add(entry, CWBC_STRUCTURE, structure->name);
    listed->annotated = structure->has_values;
    listed->declaration = g_strdup(structure->declaration);
  }
}
