/* Entries in memory, and the names that they can hold. */
#include "format/registry.h"

#include <string.h>

#include "base/limits.h"
#include "text/escape.h"

/* The lower-case words and the operators that CQP does not take for an attribute. */
static const char *const CQP_KEYWORDS[] = {
    "asc",      "ascending",  "by",           "cat",     "cd",        "collocate", "contains",
    "count",    "cut",        "def",          "define",  "delete",    "desc",      "descending",
    "diff",     "difference", "discard",      "dump",    "exclusive", "exit",      "expand",
    "farthest", "foreach",    "from",         "group",   "host",      "inclusive", "info",
    "inter",    "intersect",  "intersection", "join",    "left",      "leftmost",  "macro",
    "matches",  "maximal",    "meet",         "nearest", "no",        "not",       "off",
    "on",       "randomize",  "reduce",       "reverse", "right",     "rightmost", "save",
    "set",      "show",       "size",         "sleep",   "sort",      "source",    "subset",
    "tabulate", "to",         "undump",       "union",   "unlock",    "user",      "where",
    "with",     "within",     "without",      "yes",     "MU",        "NULL",      "TAB",
    NULL};

static const char *const REGISTRY_KEYWORDS[] = {
    "NAME",      "ID",        "HOME",    "INFO",    "ADMIN",    "HOST",   "USER", "GROUP",
    "ATTRIBUTE", "STRUCTURE", "ALIGNED", "DYNAMIC", "MAPTABLE", "NGRAM",  "DIR",  "CORPUS",
    "REVCORP",   "REVCIDX",   "FREQS",   "LEXICON", "LEXIDX",   "LEXSRT", NULL};

bool registry_is_keyword(const char *word) { return g_strv_contains(REGISTRY_KEYWORDS, word); }

bool registry_is_bare_word(const char *text) {
  const bool starts_word = g_ascii_isalnum(*text) || (*text && strchr("_-/$", *text));
  return starts_word && !strpbrk(text, BARE_WORD_ENDS) && !registry_is_keyword(text);
}

const char *registry_keyword(CwbcAttributeKind kind) {
  static const char *const KEYWORDS[] = {
      [CWBC_COLUMN] = "ATTRIBUTE", [CWBC_STRUCTURE] = "STRUCTURE", [CWBC_ALIGNMENT] = "ALIGNED"};
  return KEYWORDS[kind];
}

static void attribute_free(void *data) {
  RegistryAttribute *attribute = data;
  g_free(attribute->name);
  g_free(attribute->declaration);
  g_free(attribute->folder);
  component_paths_clear(&attribute->paths);
  g_free(attribute);
}

RegistryEntry *registry_entry_new(const char *path, const char *home, const char *charset) {
  RegistryEntry *entry = g_new0(RegistryEntry, 1);
  entry->path = g_strdup(path);
  entry->name = g_path_get_basename(path);
  entry->id = g_strdup(entry->name);
  entry->title = g_strdup("");
  size_t length = strlen(home);
  while (length > 1 && home[length - 1] == '/') length--;
  entry->home = g_strndup(home, length);
  entry->info = g_build_filename(entry->home, ".info", NULL);
  entry->properties = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_hash_table_insert(entry->properties, g_strdup("charset"), g_strdup(charset));
  g_hash_table_insert(entry->properties, g_strdup("language"), g_strdup("??"));
  entry->attributes = g_ptr_array_new_with_free_func(attribute_free);
  for (size_t kind = 0; kind < G_N_ELEMENTS(entry->by_name); kind++)
    entry->by_name[kind] = g_hash_table_new(g_str_hash, g_str_equal);
  return entry;
}

RegistryAttribute *registry_entry_add(RegistryEntry *entry, CwbcAttributeKind kind,
                                      const char *name) {
  RegistryAttribute *attribute = g_new0(RegistryAttribute, 1);
  attribute->name = g_strdup(name);
  attribute->kind = kind;
  attribute->folder = g_strdup(entry->home);
  attribute->paths = component_paths(entry->home, name, kind);
  g_ptr_array_add(entry->attributes, attribute);
  g_hash_table_insert(entry->by_name[kind], attribute->name, attribute);
  return attribute;
}

const RegistryAttribute *registry_entry_attribute(const RegistryEntry *entry,
                                                  CwbcAttributeKind kind, const char *name) {
  return g_hash_table_lookup(entry->by_name[kind], name);
}

GPtrArray *registry_entry_attributes(const RegistryEntry *entry, CwbcAttributeKind kind) {
  GPtrArray *found = g_ptr_array_new();
  for (size_t i = 0; i < entry->attributes->len; i++) {
    RegistryAttribute *attribute = entry->attributes->pdata[i];
    if (attribute->kind == kind) g_ptr_array_add(found, attribute);
  }
  return found;
}

static const char *kind_in_words(CwbcAttributeKind kind) {
  static const char *const WORDS[] = {[CWBC_COLUMN] = "positional attribute",
                                      [CWBC_STRUCTURE] = "structural attribute",
                                      [CWBC_ALIGNMENT] = "alignment"};
  return WORDS[kind];
}

static char *advice_on_unknown(const RegistryEntry *entry, CwbcAttributeKind kind,
                               const char *name) {
  enum { MOST_LISTED = 20 };
  g_autoptr(GPtrArray) names = g_ptr_array_new();
  for (guint i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    if (attribute->kind == kind) {
      g_ptr_array_add(names, attribute->name);
    } else if (strcmp(attribute->name, name) == 0) {
      return g_strdup_printf("That is the name of one of its %ss.", kind_in_words(attribute->kind));
    }
  }
  const guint count = names->len;
  g_ptr_array_add(names, NULL);
  const char *nearest = cwbc_nearest_name(name, (const char *const *)names->pdata);
  if (nearest) return g_strdup_printf("Did you mean '%s'?", nearest);
  if (count == 0 || count > MOST_LISTED) {
    GString *advice = g_string_new("This lists its attributes: cwbc describe");
    shell_append(advice, entry->path);
    return g_string_free(advice, FALSE);
  }
  g_autofree char *list = g_strjoinv(", ", (char **)names->pdata);
  return g_strdup_printf("Choose from: %s.", list);
}

const RegistryAttribute *registry_entry_find(const RegistryEntry *entry, CwbcAttributeKind kind,
                                             const char *name, GError **error) {
  const RegistryAttribute *attribute = registry_entry_attribute(entry, kind, name);
  if (attribute) return attribute;
  g_autofree char *shown = excerpt(name, strlen(name));
  g_autofree char *advice = advice_on_unknown(entry, kind, name);
  error_set(error, CWBC_ERROR_NOT_FOUND, "%s: the corpus has no %s '%s'\n%s", entry->path,
            kind_in_words(kind), shown, advice);
  return NULL;
}

const char *registry_entry_charset(const RegistryEntry *entry) {
  return g_hash_table_lookup(entry->properties, "charset");
}

const Charset *entry_charset(const RegistryEntry *entry) {
  return entry->charset_guessed ? NULL : charset_named(registry_entry_charset(entry));
}

void registry_entry_free(RegistryEntry *entry) {
  if (!entry) return;
  g_free(entry->path);
  g_free(entry->name);
  g_free(entry->text);
  g_free(entry->id);
  g_free(entry->title);
  g_free(entry->home);
  g_free(entry->info);
  g_hash_table_unref(entry->properties);
  for (size_t kind = 0; kind < G_N_ELEMENTS(entry->by_name); kind++)
    g_hash_table_unref(entry->by_name[kind]);
  g_ptr_array_unref(entry->attributes);
  g_free(entry);
}

static bool is_identifier(const char *name, const char *letters) {
  if (g_ascii_isdigit(*name) || *name == '-' || *name == '\0') return false;
  return name[strspn(name, letters)] == '\0';
}

bool registry_check_corpus_name(const char *name, GError **error) {
  if (is_identifier(name, G_CSET_a_2_z G_CSET_DIGITS "_-") && strlen(name) <= LIMIT_NAME) {
    return true;
  }
  g_autofree char *shown = excerpt(name, strlen(name));
  return fail(error, CWBC_ERROR_USAGE,
              "'%s' is not a valid corpus name\nStart with a letter or _, and use only lowercase "
              "a-z, 0-9, _ and -, at most %d of them.",
              shown, LIMIT_NAME);
}

static const char *attribute_name_fault(const char *name) {
  if (*name == '\0') return "it is empty";
  if (strlen(name) > LIMIT_NAME) return "it is too long";
  if (registry_is_keyword(name)) return "it is a keyword of the registry";
  for (const char *at = name; *at; at++) {
    if (!g_ascii_isgraph(*at)) return "it holds a blank or a character outside ASCII";
    if (*at == '/') return "it holds a slash";
  }
  return registry_is_bare_word(name) ? NULL : "the registry cannot hold its punctuation";
}

bool registry_check_attribute_name(const char *name, GError **error) {
  const char *fault = attribute_name_fault(name);
  if (!fault) return true;
  g_autofree char *shown = excerpt(name, strlen(name));
  return fail(error, CWBC_ERROR_USAGE,
              "'%s' is not a valid attribute name: %s\nUse a-z, 0-9, _ and -, at most %d of them.",
              shown, fault, LIMIT_NAME);
}

bool registry_name_suits_cqp(const char *name) {
  return is_identifier(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-") &&
         !g_strv_contains(CQP_KEYWORDS, name) && !registry_is_keyword(name);
}
