/* Brings the structures of a registry entry up to date by editing its text, so that the owner's
 * comments, paths and layout stay. */
#include <string.h>

#include "format/schema.h"

/* What becomes of a STRUCTURE item that stays. */
typedef struct {
  const char *declaration; /* if it needs a new one */
  GString *after;          /* the lines that are to follow */
} ItemEdit;

static void item_edit_free(void *data) {
  ItemEdit *edit = data;
  g_string_free(edit->after, TRUE);
  g_free(edit);
}

/* A declaration that is still true keeps its wording, and one that CWB made keeps its absence. */
static const char *changed_declaration(const Schema *before, const StoredStructure *structure) {
  const Element *old = schema_item_find(before->elements, structure->element->tag.name);
  g_autofree char *declaration = structure->declaration && old ? element_declaration(old) : NULL;
  return g_strcmp0(structure->declaration, declaration) != 0 ? structure->declaration : NULL;
}

/* Returns an ItemEdit for each RegistryAttribute that is among `structures`. A new structure of an
 * element follows the one before it; a new element goes to the `tail`. */
static GHashTable *plan_edits(const RegistryEntry *entry, const Schema *before,
                              const GArray *structures, GString *tail) {
  GHashTable *edits = g_hash_table_new_full(NULL, NULL, NULL, item_edit_free);
  GString *lines = tail;
  for (guint i = 0; i < structures->len; i++) {
    const StoredStructure *structure = &g_array_index(structures, StoredStructure, i);
    const char *declaration = changed_declaration(before, structure);
    const RegistryAttribute *item =
        registry_entry_attribute(entry, CWBC_STRUCTURE, structure->name);
    if (item) {
      ItemEdit *edit = g_new(ItemEdit, 1);
      *edit = (ItemEdit){declaration, g_string_new(NULL)};
      g_hash_table_insert(edits, (void *)item, edit);
      lines = edit->after;
      continue;
    }
    if (declaration) {
      lines = tail;
      g_string_append_printf(lines, "\n\n" DECLARATION_COMMENT "%s", declaration);
    }
    g_string_append_printf(lines, "\nSTRUCTURE %s%s", structure->name,
                           structure->has_values ? "  " ANNOTATIONS_COMMENT : "");
  }
  return edits;
}

static void copy_until(GString *text, const char **at, const char *end) {
  if (end <= *at) return;
  g_string_append_len(text, *at, end - *at);
  *at = end;
}

static void put_declaration(GString *text, const char **at, const RegistryAttribute *item,
                            const char *declaration) {
  const char *old = g_strrstr_len(item->gap, item->start - item->gap, "\n" DECLARATION_COMMENT);
  copy_until(text, at, old ? old + 1 : item->start);
  if (text->len > 0 && text->str[text->len - 1] != '\n') g_string_append_c(text, '\n');
  g_string_append_printf(text, DECLARATION_COMMENT "%s%s", declaration, old ? "" : "\n");
  if (old) *at += strcspn(*at, "\r\n");
}

/* The end of the item's line, unless another item shares that. */
static const char *end_with_comment(const RegistryAttribute *item) {
  const char *next = item->end + strspn(item->end, " \t");
  const bool shared = *next && !strchr("#\r\n", *next);
  return shared ? item->end : next + strcspn(next, "\r\n");
}

/* The two functions below copy the text from `at` to the end of the item's line. */

static void put_kept_item(GString *text, const char **at, const RegistryAttribute *item,
                          const ItemEdit *edit) {
  if (edit->declaration) put_declaration(text, at, item, edit->declaration);
  copy_until(text, at, end_with_comment(item));
  g_string_append(text, edit->after->str);
  if (edit->after->len > 0 && **at != '\r' && **at != '\n') g_string_append_c(text, '\n');
}

/* What the owner may have written of a level that is gone stays, as a comment. */
static void put_dropped_item(GString *text, const char **at, const RegistryAttribute *item) {
  copy_until(text, at, item->start);
  g_string_append(text, "# now flat: ");
  for (const char *end = end_with_comment(item); *at < end; ++*at) {
    g_string_append_c(text, g_ascii_isspace(**at) ? ' ' : **at);
  }
  if (**at != '\r' && **at != '\n') g_string_append_c(text, '\n');
}

char *schema_edit_entry(const RegistryEntry *entry, const Schema *before, const Schema *after,
                        GError **error) {
  if (entry->lacks_home) {
    error_set(error, CWBC_ERROR_USAGE,
              "%s: the entry has no HOME, so new files have no place\nAdd one after NAME and ID.",
              entry->path);
    return NULL;
  }
  g_autoptr(GArray) structures = schema_structures(after);
  g_autoptr(GString) tail = g_string_new(NULL);
  g_autoptr(GHashTable) edits = plan_edits(entry, before, structures, tail);
  GString *text = g_string_new(NULL);
  const char *at = entry->text;
  for (guint i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *item = entry->attributes->pdata[i];
    const ItemEdit *edit = g_hash_table_lookup(edits, item);
    if (edit) {
      put_kept_item(text, &at, item, edit);
    } else if (item->kind == CWBC_STRUCTURE) {
      put_dropped_item(text, &at, item);
    }
  }
  g_string_append(text, at);
  if (tail->len > 0) {
    g_string_append_printf(text, "%s\n", tail->str + g_str_has_suffix(text->str, "\n"));
  }
  return g_string_free(text, FALSE);
}
