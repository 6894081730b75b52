#include "encode/declarations.h"

#include "format/registry.h"

static bool refuse(GError **error, CwbcError code, const char *text, const char *cause) {
  g_autofree char *shown = excerpt(text, strlen(text));
  return fail(error, code, "'%s': %s", shown, cause);
}

static bool refuse_twice(GError **error, const char *name) {
  return refuse(error, CWBC_ERROR_USAGE, name,
                "this name is declared twice\nDeclare it once. Mind that \"word\" is the first "
                "column unless -p renames it, and that -S s:1+n declares s, s1, s_n and s_n1.");
}

/* Drops a final "/", and says whether there was one. */
static bool take_set_marker(char *text) {
  const bool is_set = g_str_has_suffix(text, "/");
  if (is_set) text[strlen(text) - 1] = '\0';
  return is_set;
}

/* ---- Columns ---- */

static void column_clear(void *column) { g_free(((ColumnDeclaration *)column)->name); }

GArray *column_list_new(void) {
  GArray *columns = g_array_new(FALSE, FALSE, sizeof(ColumnDeclaration));
  g_array_set_clear_func(columns, column_clear);
  return columns;
}

bool column_list_add(GArray *columns, const char *text, GError **error) {
  g_autofree char *name = g_strdup(text);
  const bool feature_set = take_set_marker(name);
  if (!registry_check_attribute_name(name, error)) return false;
  for (size_t i = 0; i < columns->len; i++) {
    if (g_strcmp0(g_array_index(columns, ColumnDeclaration, i).name, name) == 0) {
      return refuse_twice(error, name);
    }
  }
  if (columns->len == LIMIT_COLUMNS) {
    return refuse(error, CWBC_ERROR_LIMIT, name,
                  "there are more columns than the limit of 1024\nLeave some out.");
  }
  const ColumnDeclaration column = {g_steal_pointer(&name), feature_set};
  g_array_append_val(columns, column);
  return true;
}

static bool settle_first_column(Declarations *declarations, const char *text, GError **error) {
  declarations->first_column = true;
  return strcmp(text, "-") == 0 || column_list_add(declarations->columns, text, error);
}

static bool add_column(Declarations *declarations, CwbcDeclaration kind, const char *text,
                       GError **error) {
  if (kind == CWBC_DECLARE_COLUMN) {
    return (declarations->first_column || settle_first_column(declarations, "word", error)) &&
           column_list_add(declarations->columns, text, error);
  }
  if (declarations->first_column || (kind == CWBC_DECLARE_NUMBERS && declarations->numbered)) {
    return refuse(error, CWBC_ERROR_USAGE, text,
                  "this flag comes too late, or twice\nGive -N first, then -p, then each -P.");
  }
  if (kind == CWBC_DECLARE_FIRST_COLUMN) return settle_first_column(declarations, text, error);
  declarations->numbered = true;
  return column_list_add(declarations->columns, text, error);
}

/* ---- Structures ---- */

typedef struct {
  char *name;
  bool feature_set;
  uint32_t depth;
  char **attributes;
} StructureSyntax;

static bool parse_depth(const char *text, const char *digits, uint32_t *depth, GError **error) {
  guint64 number = 0;
  if (*digits && strspn(digits, G_CSET_DIGITS) != strlen(digits)) {
    return refuse(error, CWBC_ERROR_USAGE, text,
                  "the depth is not a number\nWrite it as in s:0 or np:2+head.");
  }
  if (*digits && !g_ascii_string_to_unsigned(digits, 10, 0, LIMIT_DEPTH, &number, NULL)) {
    return refuse(error, CWBC_ERROR_LIMIT, text,
                  "the depth is beyond the limit of 255\nDeclare fewer levels.");
  }
  *depth = (uint32_t)number;
  return true;
}

/* `parts` is the text, split at each "+". */
static bool parse_structure(const char *text, char **parts, StructureSyntax *syntax,
                            GError **error) {
  *syntax = (StructureSyntax){parts[0], take_set_marker(parts[0]), DEPTH_FLAT, parts + 1};
  const char *plus = strchr(text, '+');
  if (plus && strchr(plus, ':')) {
    return refuse(error, CWBC_ERROR_USAGE, text,
                  "the depth must come before the tag attributes\nWrite it as in s:0+id.");
  }
  char *colon = strchr(syntax->name, ':');
  if (!colon) return true;
  *colon = '\0';
  syntax->feature_set |= take_set_marker(syntax->name);
  return parse_depth(text, colon + 1, &syntax->depth, error);
}

static bool is_taken(const TagTable *tags, const char *name) {
  return tag_table_find_string(tags, CWBC_NONE, name) != CWBC_NONE ||
         (tags->sentence != CWBC_NONE && strcmp(tags->structures[tags->sentence].name, name) == 0);
}

static bool refuse_many(GError **error, const char *name) {
  return refuse(error, CWBC_ERROR_LIMIT, name,
                "there are more structures than the limit of 4096, counting levels and tag "
                "attributes\nLeave some out.");
}

static bool claim_name(Declarations *declarations, const char *name, GError **error) {
  if (!registry_check_attribute_name(name, error)) return false;
  if (is_taken(declarations->tags, name)) return refuse_twice(error, name);
  return ++declarations->stored_structures <= LIMIT_STRUCTURES || refuse_many(error, name);
}

/* Tags with the generated names are ignored. */
static bool claim_levels(Declarations *declarations, uint32_t structure, uint32_t attribute,
                         GError **error) {
  TagTable *tags = declarations->tags;
  const uint32_t levels = structure_levels(&tags->structures[structure]);
  for (uint32_t level = attribute == CWBC_NONE ? 1 : 0; level < levels; level++) {
    g_autofree char *name = tag_table_stored_name(tags, structure, attribute, level);
    if (!claim_name(declarations, name, error)) return false;
    if (!tag_table_ignore(tags, name)) return refuse_many(error, name);
  }
  return true;
}

static bool add_attributes(Declarations *declarations, uint32_t structure, char **keys,
                           GError **error) {
  TagTable *tags = declarations->tags;
  for (; *keys; keys++) {
    const bool feature_set = take_set_marker(*keys);
    const uint32_t attribute = tag_table_add_attribute(tags, structure, *keys, strlen(*keys));
    if (attribute == CWBC_NONE) return refuse_many(error, *keys);
    tags->attributes[attribute].feature_set = feature_set;
    tags->structures[structure].has_attributes = true;
    if (!claim_levels(declarations, structure, attribute, error)) return false;
  }
  return true;
}

static bool add_structure(Declarations *declarations, CwbcDeclaration kind, const char *text,
                          const StructureSyntax *syntax, GError **error) {
  TagTable *tags = declarations->tags;
  const bool by_empty_lines = kind == CWBC_DECLARE_SENTENCES;
  if (by_empty_lines && tags->sentence != CWBC_NONE) {
    return refuse(error, CWBC_ERROR_USAGE, text, "-L is given twice\nGive it once.");
  }
  if (!claim_name(declarations, syntax->name, error)) return false;
  /* CWB looks for the whole argument of -L among the tags, so only a bare name hides its tag. */
  const bool has_tags = !by_empty_lines || strcmp(text, syntax->name) != 0;
  const uint32_t number =
      tag_table_add_structure(tags, syntax->name, strlen(syntax->name), has_tags);
  if (number == CWBC_NONE) return refuse_many(error, text);
  KnownTag *structure = &tags->structures[number];
  structure->depth = syntax->depth;
  structure->by_empty_lines = by_empty_lines;
  if (by_empty_lines) tags->sentence = number;
  if (!by_empty_lines) tag_table_list(tags, number);
  if (kind == CWBC_DECLARE_VALUED) {
    structure->tag_text = tag_table_add_attribute(tags, number, NULL, 0);
    if (structure->tag_text == CWBC_NONE) return refuse_many(error, text);
    tags->attributes[structure->tag_text].feature_set = syntax->feature_set;
  }
  return claim_levels(declarations, number, CWBC_NONE, error) &&
         add_attributes(declarations, number, syntax->attributes, error);
}

static bool add_tag(Declarations *declarations, CwbcDeclaration kind, const char *text,
                    GError **error) {
  if (!*text) return registry_check_attribute_name(text, error);
  g_auto(GStrv) parts = g_strsplit(text, "+", -1);
  StructureSyntax syntax;
  if (!parse_structure(text, parts, &syntax, error)) return false;
  if (syntax.feature_set && (kind != CWBC_DECLARE_VALUED || *syntax.attributes)) {
    return refuse(error, CWBC_ERROR_USAGE, text,
                  "only the value of -V can be a feature set, and only without tag attributes\n"
                  "Drop the '/', or put it after a tag attribute, as in -S np+agr/.");
  }
  if (kind != CWBC_DECLARE_IGNORED) return add_structure(declarations, kind, text, &syntax, error);
  if (is_taken(declarations->tags, syntax.name)) return refuse_twice(error, syntax.name);
  return tag_table_ignore(declarations->tags, syntax.name) || refuse_many(error, text);
}

/* ---- Both ---- */

void declarations_init(Declarations *declarations) {
  *declarations = (Declarations){.columns = column_list_new(), .tags = tag_table_new()};
}

void declarations_clear(Declarations *declarations) {
  g_array_unref(declarations->columns);
  tag_table_free(declarations->tags);
}

bool declarations_add(Declarations *declarations, CwbcDeclaration kind, const char *text,
                      GError **error) {
  return kind <= CWBC_DECLARE_COLUMN ? add_column(declarations, kind, text, error)
                                     : add_tag(declarations, kind, text, error);
}

bool declarations_close(Declarations *declarations, GError **error) {
  TagTable *tags = declarations->tags;
  if (tags->sentence != CWBC_NONE) tag_table_list(tags, tags->sentence);
  return declarations->first_column || settle_first_column(declarations, "word", error);
}
