/* Makes stored names from source names, keeps them distinct, and matches the items of two
 * schemas. */
#include "format/schema_names.h"

#include <string.h>

#include "base/limits.h"
#include "base/text.h"

/* So that an element's name, an attribute's, and their numbers together stay within LIMIT_NAME. */
enum { LONGEST_PART = 90 };

/* ---- Legal names ---- */

static char *legal_characters(const char *name) {
  GString *legal = g_string_new(NULL);
  for (; *name && legal->len < LONGEST_PART; name++) {
    if (continues_character(*name)) continue;
    g_string_append_c(legal, g_ascii_isalnum(*name) ? g_ascii_tolower(*name) : '_');
  }
  return g_string_free(legal, FALSE);
}

/* A whole name may not start with a digit, or be a word of the query language. */
char *legal_column_name(const char *source_name) {
  g_autofree char *legal = legal_characters(source_name);
  if (!*legal || g_ascii_isdigit(*legal)) return g_strconcat("_", legal, NULL);
  return g_strconcat(legal, registry_name_suits_cqp(legal) ? "" : "_", NULL);
}

/* Takes over `name`. */
static void rename_item(SchemaItem *item, char *name) {
  g_free(item->name);
  item->name = name;
  item->name_is_provisional = true;
}

/* CQP takes these for its anchors after "within" and "expand to", though not in a column's
 * place. */
void schema_propose_element_name(Element *element) {
  static const char *const ANCHORS[] = {"match", "matchend", "target", "keyword", NULL};
  if (!element->tag.source_name) return;
  g_autofree char *legal = legal_column_name(element->tag.source_name);
  rename_item(&element->tag, g_strconcat(legal, g_strv_contains(ANCHORS, legal) ? "_" : "", NULL));
}

void schema_propose_attribute_name(TagAttribute *attribute) {
  if (attribute->source_name) rename_item(attribute, legal_characters(attribute->source_name));
}

/* ---- Distinct names ---- */

typedef struct {
  GHashTable *taken;    /* from a stored name to the item that has it */
  GHashTable *variants; /* from a wanted name to the number of its last variant */
} NameClaims;

static NameClaims name_claims_new(void) {
  return (NameClaims){g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
}

static void name_claims_clear(NameClaims *claims) {
  g_hash_table_unref(claims->taken);
  g_hash_table_unref(claims->variants);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(NameClaims, name_claims_clear)

/* Renames the item to "wanted_2", then to "wanted_3", and so on. Counting under `key` spares many
 * equal names from trying each number. */
static void take_next_variant(const NameClaims *claims, SchemaItem *item, const char *wanted,
                              const char *key) {
  const unsigned number = MAX(GPOINTER_TO_UINT(g_hash_table_lookup(claims->variants, key)), 1) + 1;
  g_hash_table_insert(claims->variants, g_strdup(key), GUINT_TO_POINTER(number));
  rename_item(item, g_strdup_printf("%s_%u", wanted, number));
}

bool is_numbered_name(const SchemaItem *item) {
  return item->source_name && g_str_has_suffix(item->name, "_2") &&
         !g_str_has_suffix(item->source_name, "2");
}

static void claim_columns(const NameClaims *claims, const GPtrArray *columns) {
  for (guint i = 0; i < columns->len; i++) {
    const Column *column = columns->pdata[i];
    if (!column->name_is_provisional)
      g_hash_table_insert(claims->taken, g_strdup(column->name), NULL);
  }
}

void schema_settle_column_names(GPtrArray *columns) {
  g_auto(NameClaims) claims = name_claims_new();
  claim_columns(&claims, columns);
  for (guint i = 0; i < columns->len; i++) {
    Column *column = columns->pdata[i];
    if (!column->name_is_provisional) continue;
    g_autofree char *wanted = g_strdup(column->name);
    while (!g_hash_table_insert(claims.taken, g_strdup(column->name), NULL)) {
      take_next_variant(&claims, column, wanted, wanted);
    }
    column->name_is_provisional = false;
  }
}

/* The name of one of the item's levels that is taken already, or NULL. In a query a column would
 * hide the structure of its name, so a new name avoids those too; but a stored one may stay. */
static char *find_taken_level(const NameClaims *claims, const Element *element,
                              const TagAttribute *attribute) {
  const bool is_new = (attribute ? attribute : &element->tag)->name_is_provisional;
  for (uint32_t level = 0; level <= element->depth; level++) {
    g_autofree char *name = stored_structure_name(element, attribute, level);
    if (is_new ? g_hash_table_contains(claims->taken, name)
               : g_hash_table_lookup(claims->taken, name) != NULL) {
      return g_steal_pointer(&name);
    }
  }
  return NULL;
}

static bool settle_name(const NameClaims *claims, Element *element, TagAttribute *attribute,
                        GError **error) {
  SchemaItem *item = attribute ? attribute : &element->tag;
  g_autofree char *wanted = g_strdup(item->name);
  g_autofree char *key = g_strconcat(attribute ? element->tag.name : "", " ", wanted, NULL);
  for (;;) {
    g_autofree char *taken = find_taken_level(claims, element, attribute);
    if (!taken) break;
    if (!item->name_is_provisional) {
      const Element *rival = g_hash_table_lookup(claims->taken, taken);
      return fail(error, CWBC_ERROR_INPUT,
                  "the tags <%s> and <%s> both need the name '%s'\nRename one of them in the text, "
                  "or leave it out with --ignore, or build all inputs in one run.",
                  rival->tag.name, element->tag.name, taken);
    }
    take_next_variant(claims, item, wanted, key);
  }
  for (uint32_t level = 0; level <= element->depth; level++) {
    g_hash_table_insert(claims->taken, stored_structure_name(element, attribute, level), element);
  }
  return true;
}

/* Settles the elements, or their attributes, whose names are `provisional` or are not. */
static bool settle_round(const NameClaims *claims, const Schema *schema, bool attributes,
                         bool provisional, GError **error) {
  for (guint i = 0; i < schema->elements->len; i++) {
    Element *element = schema->elements->pdata[i];
    for (guint k = 0; k < (attributes ? element->attributes->len : 1); k++) {
      TagAttribute *attribute = attributes ? element->attributes->pdata[k] : NULL;
      SchemaItem *item = attribute ? attribute : &element->tag;
      if (item->name_is_provisional != provisional) continue;
      if (!settle_name(claims, element, attribute, error)) return false;
      item->name_is_provisional = false;
    }
  }
  return true;
}

/* Elements choose before tag attributes, and among either the stored names come first. */
bool schema_settle_names(Schema *schema, GError **error) {
  g_auto(NameClaims) claims = name_claims_new();
  claim_columns(&claims, schema->columns);
  return settle_round(&claims, schema, false, false, error) &&
         settle_round(&claims, schema, false, true, error) &&
         settle_round(&claims, schema, true, false, error) &&
         settle_round(&claims, schema, true, true, error);
}

bool schema_check_size(const Schema *schema, GError **error) {
  size_t count = 0;
  for (guint i = 0; i < schema->elements->len; i++) {
    const Element *element = schema->elements->pdata[i];
    count += ((size_t)element->depth + 1) * ((size_t)element->attributes->len + 1);
  }
  return count <= LIMIT_STRUCTURES ||
         fail(error, CWBC_ERROR_LIMIT,
              "the tags, their attributes and their levels make %zu structures, but the limit is "
              "%d\nLeave some tags out with --ignore.",
              count, LIMIT_STRUCTURES);
}

/* ---- Matching ---- */

typedef bool (*NameRule)(const SchemaItem *known, const SchemaItem *given);

static bool is_same_source(const SchemaItem *known, const SchemaItem *given) {
  if (!given->source_name) return strcmp(known->name, given->name) == 0;
  return strcmp(known->source_name ? known->source_name : known->name, given->source_name) == 0;
}

/* A source name that is not on record is any that gives the stored name. */
static bool may_be_same_source(const SchemaItem *known, const SchemaItem *given) {
  if (!known->source_name) return strcmp(known->name, given->name) == 0;
  return !given->source_name && strcmp(known->source_name, given->name) == 0;
}

/* The source name, or else the stored one, without case and punctuation: "P.O.S." gives "pos". */
static char *fold_name(const SchemaItem *item) {
  char *folded = g_utf8_casefold(item->source_name ? item->source_name : item->name, -1);
  char *end = folded;
  for (const char *at = folded; *at; at++) {
    if (!g_ascii_ispunct(*at) && *at != ' ') *end++ = *at;
  }
  *end = '\0';
  return folded;
}

static bool is_spelled_alike(const SchemaItem *known, const SchemaItem *given) {
  g_autofree char *one = fold_name(known);
  g_autofree char *other = fold_name(given);
  return *one && strcmp(one, other) == 0;
}

static bool is_stored_alike(const SchemaItem *known, const SchemaItem *given) {
  const bool names_decide =
      !known->source_name || !given->source_name || strcmp(known->name, "word") == 0;
  return (names_decide && strcmp(known->name, given->name) == 0) ||
         g_strcmp0(known->name, given->source_name) == 0;
}

static bool has_unknown_namesake(const SchemaItem *known, const SchemaItem *given) {
  return !known->source_name && strcmp(known->name, given->name) == 0;
}

/* Whether `given` has had to number a name, and `known` has the result without a source name. Then
 * its "id" need not have been spelled so: it may be the "ID" that came before the "id" of
 * "id_2". */
static bool share_numbered_name(const GPtrArray *known, const GPtrArray *given) {
  for (guint i = 0; i < given->len; i++) {
    const SchemaItem *item = given->pdata[i];
    const SchemaItem *namesake =
        is_numbered_name(item) ? schema_item_find(known, item->name) : NULL;
    if (namesake && !namesake->source_name) return true;
  }
  return false;
}

/* Tries the NULL-terminated rules in turn, each on the items that are still without a match. The
 * first rule is only for lists that share a numbered name. */
static GPtrArray *match_items(const GPtrArray *known, const GPtrArray *given,
                              const NameRule *rules) {
  GPtrArray *matches = g_ptr_array_new();
  g_ptr_array_set_size(matches, (gint)given->len);
  g_autofree bool *used = g_new0(bool, known->len + 1);
  for (rules += !share_numbered_name(known, given); *rules; rules++) {
    for (guint i = 0; i < given->len; i++) {
      /* Most lists agree in their order, so the search starts at the same place. */
      for (guint step = 0; step < known->len && !matches->pdata[i]; step++) {
        const guint k = (i + step) % known->len;
        if (used[k] || !(*rules)(known->pdata[k], given->pdata[i])) continue;
        used[k] = true;
        matches->pdata[i] = known->pdata[k];
      }
    }
  }
  return matches;
}

GPtrArray *schema_match_tags(const GPtrArray *known, const GPtrArray *given) {
  return match_items(
      known, given,
      (const NameRule[]){has_unknown_namesake, is_same_source, may_be_same_source, NULL});
}

GPtrArray *schema_match_columns(const GPtrArray *known, const GPtrArray *given) {
  return match_items(known, given,
                     (const NameRule[]){has_unknown_namesake, is_same_source, is_stored_alike,
                                        is_spelled_alike, NULL});
}

char *schema_list_names(const GPtrArray *items, const char *quote) {
  GString *list = g_string_new(NULL);
  for (guint i = 0; i < items->len; i++) {
    const SchemaItem *item = items->pdata[i];
    const char *name =
        item->source_name && !g_str_is_ascii(item->source_name) ? item->source_name : item->name;
    g_autofree char *shown = excerpt(name, strlen(name));
    g_string_append_printf(list, "%s%s%s%s", i ? ", " : "", quote, shown, quote);
  }
  return g_string_free(list, FALSE);
}
