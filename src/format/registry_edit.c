/* Brings the structures of a registry entry up to date by editing its text, so that the owner's
 * comments, paths and layout stay. */
#include <string.h>

#include "format/registry_words.h"
#include "format/schema.h"

/* A STRUCTURE item in the text, and what becomes of it. */
typedef struct {
  const char *gap; /* the blanks and comments before it */
  const char *start, *end;
  bool kept;
  char *declaration; /* if it needs a new one */
  GString *after;    /* the lines that are to follow */
} StructureItem;

typedef struct {
  GPtrArray *in_order;
  GHashTable *by_name;
  bool has_home;
} StructureItems;

static void item_free(void *data) {
  StructureItem *item = data;
  g_string_free(item->after, TRUE);
  g_free(item->declaration);
  g_free(item);
}

static bool starts_item(const WordScanner *words) {
  static const char *const KEYWORDS[] = {"ATTRIBUTE", "STRUCTURE", "ALIGNED", "DYNAMIC",
                                         "MAPTABLE",  "NGRAM",     NULL};
  return words->kind == WORD_KEYWORD && g_strv_contains(KEYWORDS, words->word);
}

static bool scan_items(WordScanner *words, StructureItems *items, GError **error) {
  StructureItem *open = NULL;
  for (const char *gap = words->at; word_scanner_next(words, error); gap = words->at) {
    if (words->kind == WORD_END) return true;
    if (starts_item(words)) open = NULL;
    items->has_home |= words->kind == WORD_KEYWORD && strcmp(words->word, "HOME") == 0;
    if (starts_item(words) && strcmp(words->word, "STRUCTURE") == 0) {
      open = g_new(StructureItem, 1);
      *open = (StructureItem){gap, words->at - strlen(words->word), .after = g_string_new(NULL)};
      g_ptr_array_add(items->in_order, open);
      if (!word_scanner_next(words, error)) break;
      g_hash_table_insert(items->by_name, g_strdup(words->word), open);
    }
    if (open) open->end = words->at;
  }
  return false;
}

/* A declaration that is still true keeps its wording, and one that CWB made keeps its absence. */
static const char *changed_declaration(const Schema *before, const StoredStructure *structure) {
  const Element *old = schema_item_find(before->elements, structure->element->tag.name);
  g_autofree char *declaration = structure->declaration && old ? element_declaration(old) : NULL;
  return g_strcmp0(structure->declaration, declaration) != 0 ? structure->declaration : NULL;
}

/* A new structure of an element follows the one before it; a new element goes to the `tail`. */
static void plan_edits(const Schema *before, const Schema *after, const StructureItems *items,
                       GString *tail) {
  g_autoptr(GArray) structures = schema_structures(after);
  GString *lines = tail;
  for (guint i = 0; i < structures->len; i++) {
    const StoredStructure *structure = &g_array_index(structures, StoredStructure, i);
    const char *declaration = changed_declaration(before, structure);
    StructureItem *item = g_hash_table_lookup(items->by_name, structure->name);
    if (item) {
      item->kept = true;
      item->declaration = g_strdup(declaration);
      lines = item->after;
      continue;
    }
    if (declaration) {
      lines = tail;
      g_string_append_printf(lines, "\n\n" DECLARATION_COMMENT "%s", declaration);
    }
    g_string_append_printf(lines, "\nSTRUCTURE %s%s", structure->name,
                           structure->has_values ? "  " ANNOTATIONS_COMMENT : "");
  }
}

static void copy_until(GString *text, const char **at, const char *end) {
  if (end <= *at) return;
  g_string_append_len(text, *at, end - *at);
  *at = end;
}

static void put_declaration(GString *text, const char **at, const StructureItem *item) {
  const char *old = g_strrstr_len(item->gap, item->start - item->gap, "\n" DECLARATION_COMMENT);
  copy_until(text, at, old ? old + 1 : item->start);
  if (text->len > 0 && text->str[text->len - 1] != '\n') g_string_append_c(text, '\n');
  g_string_append_printf(text, DECLARATION_COMMENT "%s%s", item->declaration, old ? "" : "\n");
  if (old) *at += strcspn(*at, "\r\n");
}

/* The end of the item's line, unless another item shares that. */
static const char *end_with_comment(const StructureItem *item) {
  const char *next = item->end + strspn(item->end, " \t");
  const bool shared = *next && !strchr("#\r\n", *next);
  return shared ? item->end : next + strcspn(next, "\r\n");
}

static void put_item(GString *text, const char **at, const StructureItem *item) {
  const char *end = end_with_comment(item);
  if (item->declaration) put_declaration(text, at, item);
  copy_until(text, at, item->start);
  /* What the owner may have written of a level that is gone stays, as a comment. */
  if (!item->kept) g_string_append(text, "# now flat: ");
  for (; *at < end; ++*at)
    g_string_append_c(text, !item->kept && g_ascii_isspace(**at) ? ' ' : **at);
  g_string_append(text, item->after->str);
  if ((item->after->len > 0 || !item->kept) && **at != '\r' && **at != '\n') {
    g_string_append_c(text, '\n');
  }
}

char *schema_edit_entry(const RegistryEntry *entry, const Schema *before, const Schema *after,
                        GError **error) {
  const char *at = entry->text;
  g_autoptr(GPtrArray) in_order = g_ptr_array_new_with_free_func(item_free);
  g_autoptr(GHashTable) by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  StructureItems items = {in_order, by_name, false};
  WordScanner words = {.path = entry->path, .at = at, .end = at + strlen(at), .line = 1};
  const bool scanned = scan_items(&words, &items, error);
  word_scanner_clear(&words);
  if (!scanned) return NULL;
  if (!items.has_home) {
    error_set(error, CWBC_ERROR_USAGE,
              "%s: the entry has no HOME, so new files have no place\nAdd one after NAME and ID.",
              entry->path);
    return NULL;
  }

  g_autoptr(GString) tail = g_string_new(NULL);
  plan_edits(before, after, &items, tail);
  GString *text = g_string_new(NULL);
  for (size_t i = 0; i < in_order->len; i++) put_item(text, &at, in_order->pdata[i]);
  g_string_append(text, at);
  if (tail->len > 0) {
    g_string_append_printf(text, "%s\n", tail->str + g_str_has_suffix(text->str, "\n"));
  }
  return g_string_free(text, FALSE);
}
