#include "build/naming.h"

#include "input/readers.h"

/* So that a structure's name, an attribute's, and their numbers together stay within LIMIT_NAME. */
enum { LONGEST_PART = 90 };

static char *legal_characters(const char *name) {
  GString *legal = g_string_new(NULL);
  for (; *name && legal->len < LONGEST_PART; name++) {
    const bool continues_character = (*name & 0xC0) == 0x80;
    if (continues_character) continue;
    g_string_append_c(legal, g_ascii_isalnum(*name) ? g_ascii_tolower(*name) : '_');
  }
  return g_string_free(legal, FALSE);
}

/* A whole name may not start with a digit, or be a word of the query language. */
static char *legal_name(const char *name) {
  g_autofree char *legal = legal_characters(name);
  if (!*legal || g_ascii_isdigit(*legal)) return g_strconcat("_", legal, NULL);
  return g_strconcat(legal, registry_name_suits_cqp(legal) ? "" : "_", NULL);
}

static void note_change(GString *changes, const char *what, const char *given, const char *name) {
  g_autofree char *shown = excerpt(given, strlen(given));
  g_string_append_printf(changes, "%s %s is stored as %s\n", what, shown, name);
}

/* Maps each name that is taken to how many others have wanted it. */
static GHashTable *taken_names_new(void) {
  return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

/* "name_2", "name_3" and so on. Counting spares many equal names from trying each number. */
static char *next_variant(GHashTable *counts, const char *name) {
  const unsigned count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, name)) + 1;
  g_hash_table_insert(counts, g_strdup(name), GUINT_TO_POINTER(count));
  return g_strdup_printf("%s_%u", name, count + 1);
}

/* ---- Columns ---- */

GStrv name_columns(char *const *names, uint32_t width, GString *changes) {
  const size_t count = names ? g_strv_length((char **)names) : 0;
  const size_t word = names ? name_word_column(names) : 0;
  g_autoptr(GHashTable) taken = taken_names_new();
  g_hash_table_insert(taken, g_strdup("word"), NULL);
  GStrv columns = g_new0(char *, width + 1);
  for (size_t i = 0; i < width; i++) {
    const bool is_set = i < count && g_str_has_suffix(names[i], "/");
    g_autofree char *given = i < count ? g_strndup(names[i], strlen(names[i]) - is_set) : NULL;
    g_autofree char *wanted =
        given && *given ? legal_name(given) : g_strdup_printf("col%zu", i + 1);
    g_autofree char *name = g_strdup(i == word ? "word" : wanted);
    while (i != word && g_hash_table_contains(taken, name)) {
      g_free(name);
      name = next_variant(taken, wanted);
    }
    if (i != word) g_hash_table_insert(taken, g_strdup(name), NULL);
    if (given && *given && g_ascii_strcasecmp(given, name) != 0) {
      note_change(changes, "the column", given, name);
    }
    columns[i] = g_strconcat(name, is_set ? "/" : "", NULL);
  }
  return columns;
}

char *name_given_column(const char *declaration, GString *changes) {
  g_autofree char *given = g_strndup(declaration, strcspn(declaration, "/"));
  g_autofree char *lower = g_ascii_strdown(given, -1);
  g_autofree char *name = registry_name_suits_cqp(lower) ? g_strdup(lower) : legal_name(given);
  if (strcmp(given, name) != 0) note_change(changes, "the column", given, name);
  return g_strconcat(name, declaration + strlen(given), NULL);
}

/* ---- Structures ---- */

typedef struct {
  TagTable *tags;
  GHashTable *taken, *counts;
} Namer;

/* CQP takes these for its anchors after "within" and "expand to", though not in a column's place.
 */
static char *legal_structure_name(const char *tag) {
  static const char *const ANCHORS[] = {"match", "matchend", "target", "keyword", NULL};
  g_autofree char *legal = legal_name(tag);
  return g_strconcat(legal, g_strv_contains(ANCHORS, legal) ? "_" : "", NULL);
}

/* Takes the names of all levels, if all are free. */
static bool take_levels(const Namer *namer, uint32_t structure, uint32_t attribute) {
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  for (uint32_t i = 0; i < structure_levels(&namer->tags->structures[structure]); i++) {
    g_ptr_array_add(names, tag_table_stored_name(namer->tags, structure, attribute, i));
    if (g_hash_table_contains(namer->taken, names->pdata[i])) return false;
  }
  for (size_t i = 0; i < names->len; i++) g_hash_table_add(namer->taken, g_strdup(names->pdata[i]));
  return true;
}

/* `name` is the structure's or the attribute's, and starts as the text spells it. */
static void settle(const Namer *namer, const RegistryEntry *existing, uint32_t structure,
                   uint32_t attribute, char **name) {
  g_autofree char *as_spelled = tag_table_stored_name(namer->tags, structure, attribute, 0);
  const bool is_known = existing && registry_entry_attribute(existing, CWBC_STRUCTURE, as_spelled);
  g_autofree char *wanted = is_known                 ? g_strdup(*name)
                            : attribute == CWBC_NONE ? legal_structure_name(*name)
                                                     : legal_characters(*name);
  g_autofree char *key =
      g_strdup_printf("%u %s", attribute == CWBC_NONE ? 0 : structure + 1, wanted);
  g_free(*name);
  *name = g_strdup(wanted);
  while (!take_levels(namer, structure, attribute)) {
    g_autofree char *variant = next_variant(namer->counts, key);
    g_free(*name);
    *name = g_strdup(strchr(variant, ' ') + 1);
  }
}

void name_structures(TagTable *tags, char *const *columns, const RegistryEntry *existing,
                     GString *changes) {
  g_autoptr(GHashTable) taken = taken_names_new();
  g_autoptr(GHashTable) counts = taken_names_new();
  const Namer namer = {tags, taken, counts};
  /* In a query, a column would hide the structure of its name. */
  for (; *columns; columns++) {
    g_autofree char *name = g_strndup(*columns, strcspn(*columns, "/"));
    if (existing && registry_entry_attribute(existing, CWBC_STRUCTURE, name)) continue;
    g_hash_table_add(taken, g_steal_pointer(&name));
  }
  for (size_t i = 0; i < tags->listed_count; i++) {
    KnownTag *structure = &tags->structures[tags->listed[i]];
    settle(&namer, existing, tags->listed[i], CWBC_NONE, &structure->name);
    if (strcmp(structure->tag, structure->name) == 0) continue;
    note_change(changes, "the tag", structure->tag, structure->name);
  }
  for (uint32_t i = 0; i < tags->attribute_count; i++) {
    KnownKey *attribute = &tags->attributes[i];
    settle(&namer, existing, attribute->structure, i, &attribute->name);
    if (strcmp(attribute->key, attribute->name) == 0) continue;
    g_autofree char *stored = tag_table_stored_name(tags, attribute->structure, i, 0);
    note_change(changes, "the attribute", attribute->key, stored);
  }
}
