/* Turns cwb-encode's flags into a schema, one at a time. */
#include "build/declarations.h"

static bool refuse(GError **error, CwbcError code, const char *text, const char *cause) {
  g_autofree char *shown = excerpt(text, strlen(text));
  return fail(error, code, "'%s': %s", shown, cause);
}

static bool refuse_twice(GError **error, const char *name) {
  return refuse(error, CWBC_ERROR_USAGE, name,
                "this name is declared twice\nDeclare it once. Mind that \"word\" is the first "
                "column unless -p renames it, and that -S s:1+n declares s, s1, s_n and s_n1.");
}

/* ---- Columns ---- */

Column *declare_column(GPtrArray *columns, const char *declaration, GError **error) {
  Column *column = column_parse(columns, declaration);
  const bool is_good =
      registry_check_attribute_name(column->name, error) &&
      (schema_item_find(columns, column->name) == column || refuse_twice(error, column->name)) &&
      (columns->len <= LIMIT_COLUMNS ||
       refuse(error, CWBC_ERROR_LIMIT, column->name,
              "there are more columns than the limit of 1024\nLeave some out."));
  return is_good ? column : NULL;
}

static bool settle_first_column(Declarations *declarations, const char *text, GError **error) {
  declarations->first_column = true;
  return strcmp(text, "-") == 0 || declare_column(declarations->schema->columns, text, error);
}

static bool add_column(Declarations *declarations, CwbcDeclaration kind, const char *text,
                       GError **error) {
  GPtrArray *columns = declarations->schema->columns;
  if (kind == CWBC_DECLARE_COLUMN) {
    return (declarations->first_column || settle_first_column(declarations, "word", error)) &&
           declare_column(columns, text, error);
  }
  if (declarations->first_column || (kind == CWBC_DECLARE_NUMBERS && declarations->numbered)) {
    return refuse(error, CWBC_ERROR_USAGE, text,
                  "this flag comes too late, or twice\nGive -N first, then -p, then each -P.");
  }
  if (kind == CWBC_DECLARE_FIRST_COLUMN) return settle_first_column(declarations, text, error);
  declarations->numbered = true;
  return declare_column(columns, text, error) != NULL;
}

/* ---- Elements ---- */

static bool claim_name(Declarations *declarations, const char *name, bool is_stored,
                       GError **error) {
  if (is_stored && !registry_check_attribute_name(name, error)) return false;
  if (!g_hash_table_add(declarations->names, g_strdup(name))) return refuse_twice(error, name);
  declarations->structures += is_stored;
  return (declarations->structures <= LIMIT_STRUCTURES &&
          g_hash_table_size(declarations->names) <= 2 * LIMIT_STRUCTURES) ||
         refuse(error, CWBC_ERROR_LIMIT, name,
                "there are more structures than the limit of 4096, counting levels and tag "
                "attributes\nLeave some out.");
}

static bool claim_levels(Declarations *declarations, const Element *element,
                         const TagAttribute *attribute, GError **error) {
  for (uint32_t level = 0; level <= element->depth; level++) {
    g_autofree char *name = stored_structure_name(element, attribute, level);
    if (!claim_name(declarations, name, true, error)) return false;
  }
  return true;
}

static bool add_element(Declarations *declarations, CwbcDeclaration kind, const char *text,
                        GError **error) {
  if (!*text) return registry_check_attribute_name(text, error);
  g_autoptr(Element) element = element_parse(kind, text, error);
  if (!element) return false;
  if (kind == CWBC_DECLARE_IGNORED)
    return claim_name(declarations, element->tag.name, false, error);
  if (element->by_empty_lines && declarations->sentences) {
    return refuse(error, CWBC_ERROR_USAGE, text, "-L is given twice\nGive it once.");
  }
  if (!claim_levels(declarations, element, NULL, error)) return false;
  for (guint i = 0; i < element->attributes->len; i++) {
    if (!claim_levels(declarations, element, element->attributes->pdata[i], error)) return false;
  }
  GPtrArray *elements = declarations->schema->elements;
  const gint index = (gint)elements->len - (declarations->sentences != NULL);
  if (element->by_empty_lines) declarations->sentences = element;
  g_ptr_array_insert(elements, index, g_steal_pointer(&element));
  return true;
}

/* ---- The parser's table. The names have been counted, so it has room for all. ---- */

static void add_key(TagTable *tags, uint32_t tag, const char *key, const SchemaItem *item) {
  const uint32_t number = tag_table_add_attribute(tags, tag, key, key ? strlen(key) : 0);
  tags->attributes[number].feature_set = item->holds_sets;
  if (!key) tags->structures[tag].tag_text = number;
}

uint32_t declare_tag(TagTable *tags, const Element *element) {
  const char *name = element->tag.name;
  /* CWB looks for the whole argument of -L among the tags, so only a bare name hides its tag. */
  const bool has_tags = !element->by_empty_lines || !element->flat || element->attributes->len > 0;
  uint32_t number = tag_table_find_string(tags, CWBC_NONE, name);
  if (number == TAG_IGNORED) return number;
  if (number == CWBC_NONE) number = tag_table_add_structure(tags, name, strlen(name), has_tags);
  KnownTag *tag = &tags->structures[number];
  tag->is_declared = true;
  tag->depth = element->flat ? DEPTH_FLAT : element->depth;
  tag->by_empty_lines = element->by_empty_lines;
  tag->has_attributes = element->attributes->len > 0;
  if (element->by_empty_lines) tags->sentence = number;
  tag_table_list(tags, number);
  if (element->has_values) add_key(tags, number, NULL, &element->tag);
  for (guint i = 0; i < element->attributes->len; i++) {
    const TagAttribute *attribute = element->attributes->pdata[i];
    add_key(tags, number, attribute->name, attribute);
  }
  return number;
}

/* Tags with a generated name, such as <s1> and <s_id>, are ignored like those of -0. */
TagTable *declarations_tag_table(const Declarations *declarations) {
  const GPtrArray *elements = declarations->schema->elements;
  TagTable *tags = tag_table_new();
  for (guint i = 0; i < elements->len; i++) declare_tag(tags, elements->pdata[i]);
  GHashTableIter names;
  g_hash_table_iter_init(&names, declarations->names);
  for (void *name = NULL; g_hash_table_iter_next(&names, &name, NULL);) {
    if (!schema_item_find(elements, name)) (void)tag_table_ignore(tags, name);
  }
  return tags;
}

/* ---- All of them ---- */

void declarations_init(Declarations *declarations) {
  *declarations =
      (Declarations){.schema = schema_new(NULL),
                     .names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
}

void declarations_clear(Declarations *declarations) {
  schema_free(declarations->schema);
  g_hash_table_unref(declarations->names);
}

bool declarations_add(Declarations *declarations, CwbcDeclaration kind, const char *text,
                      GError **error) {
  return kind <= CWBC_DECLARE_COLUMN ? add_column(declarations, kind, text, error)
                                     : add_element(declarations, kind, text, error);
}

bool declarations_close(Declarations *declarations, GError **error) {
  return declarations->first_column || settle_first_column(declarations, "word", error);
}
