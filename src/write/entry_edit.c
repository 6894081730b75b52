#include "write/entry_edit.h"

#include <string.h>

#include "format/registry_words.h"

/* A STRUCTURE item in the text, and what becomes of it. */
typedef struct {
  const char *gap; /* the blanks and comments before it */
  const char *start, *end;
  bool kept;
  char *declaration; /* if it needs a new one */
  GString *after;    /* the lines that are to follow */
} Item;

typedef struct {
  GPtrArray *in_order;
  GHashTable *by_name;
  bool has_home;
} Items;

static void item_free(void *data) {
  Item *item = data;
  g_string_free(item->after, TRUE);
  g_free(item->declaration);
  g_free(item);
}

static bool starts_item(const WordScanner *words) {
  static const char *const KEYWORDS[] = {"ATTRIBUTE", "STRUCTURE", "ALIGNED", "DYNAMIC",
                                         "MAPTABLE",  "NGRAM",     NULL};
  return words->kind == WORD_KEYWORD && g_strv_contains(KEYWORDS, words->word);
}

static bool scan_items(WordScanner *words, Items *items, GError **error) {
  Item *open = NULL;
  for (const char *gap = words->at; word_scanner_next(words, error); gap = words->at) {
    if (words->kind == WORD_END) return true;
    if (starts_item(words)) open = NULL;
    items->has_home |= words->kind == WORD_KEYWORD && strcmp(words->word, "HOME") == 0;
    if (starts_item(words) && strcmp(words->word, "STRUCTURE") == 0) {
      open = g_new(Item, 1);
      *open = (Item){gap, words->at - strlen(words->word), .after = g_string_new(NULL)};
      g_ptr_array_add(items->in_order, open);
      if (!word_scanner_next(words, error)) break;
      g_hash_table_insert(items->by_name, g_strdup(words->word), open);
    }
    if (open) open->end = words->at;
  }
  return false;
}

/* A declaration that is still true keeps its wording, and one that CWB made keeps its absence. */
static char *changed_declaration(const Layout *layout, const Member *member) {
  g_autofree char *now = member_declaration(member);
  const Family *own = families_find(layout->volumes[0].families, member->family->name);
  g_autofree char *before = now && own ? family_declaration(own) : NULL;
  return g_strcmp0(now, before) != 0 ? g_steal_pointer(&now) : NULL;
}

/* New members of a family follow the one before them; new families go to the `tail`. */
static void plan(const Layout *layout, const Items *items, GString *tail) {
  GString *lines = tail;
  for (size_t i = 0; i < layout->members->len; i++) {
    const Member *member = &g_array_index(layout->members, Member, i);
    g_autofree char *declaration = changed_declaration(layout, member);
    Item *item = g_hash_table_lookup(items->by_name, member->name);
    if (item) {
      item->kept = true;
      item->declaration = g_steal_pointer(&declaration);
      lines = item->after;
      continue;
    }
    if (declaration) {
      lines = tail;
      g_string_append_printf(lines, "\n\n" DECLARATION_COMMENT "%s", declaration);
    }
    g_string_append_printf(lines, "\nSTRUCTURE %s%s", member->name,
                           member_has_values(member) ? "  " ANNOTATIONS_COMMENT : "");
  }
}

static void copy_until(GString *text, const char **at, const char *end) {
  if (end <= *at) return;
  g_string_append_len(text, *at, end - *at);
  *at = end;
}

static void put_declaration(GString *text, const char **at, const Item *item) {
  const char *old = g_strrstr_len(item->gap, item->start - item->gap, "\n" DECLARATION_COMMENT);
  copy_until(text, at, old ? old + 1 : item->start);
  if (text->len > 0 && text->str[text->len - 1] != '\n') g_string_append_c(text, '\n');
  g_string_append_printf(text, DECLARATION_COMMENT "%s%s", item->declaration, old ? "" : "\n");
  if (old) *at += strcspn(*at, "\r\n");
}

/* The end of the item's line, unless another item shares that. */
static const char *end_with_comment(const Item *item) {
  const char *next = item->end + strspn(item->end, " \t");
  const bool shared = *next && !strchr("#\r\n", *next);
  return shared ? item->end : next + strcspn(next, "\r\n");
}

static void put_item(GString *text, const char **at, const Item *item) {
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

char *entry_edit(const Layout *layout, GError **error) {
  const RegistryEntry *entry = layout->volumes[0].entry;
  const char *at = entry->text;
  g_autoptr(GPtrArray) in_order = g_ptr_array_new_with_free_func(item_free);
  g_autoptr(GHashTable) by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  Items items = {in_order, by_name, false};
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
  plan(layout, &items, tail);
  GString *text = g_string_new(NULL);
  for (size_t i = 0; i < in_order->len; i++) put_item(text, &at, in_order->pdata[i]);
  g_string_append(text, at);
  if (tail->len > 0) {
    g_string_append_printf(text, "%s\n", tail->str + g_str_has_suffix(text->str, "\n"));
  }
  return g_string_free(text, FALSE);
}
