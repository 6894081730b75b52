/* Reads an entry. What CWB's parser refuses is refused here too, but with place and remedy: an
 * entry that only cwbc could read would be of no use to CQP. */
#include <string.h>

#include "base/limits.h"
#include "format/registry.h"
#include "format/registry_words.h"

enum { LIMIT_ATTRIBUTES = 2 * (LIMIT_COLUMNS + LIMIT_STRUCTURES), LIMIT_PROPERTIES = 4096 };

#define ORDER_REMEDY \
  "The order is NAME, ID, HOME, INFO, ##:: properties, then ATTRIBUTE, STRUCTURE and ALIGNED."

typedef struct {
  WordScanner words;
  RegistryEntry *entry;
  GHashTable *declared; /* "KEYWORD name" of each attribute so far */
  bool has_home;
  GError **error;
} EntryParser;

static bool advance(EntryParser *parser) {
  return word_scanner_next(&parser->words, parser->error);
}

/* Whether the current word is this keyword or punctuation. */
static bool is(const EntryParser *parser, const char *word) {
  const WordKind kind = parser->words.kind;
  return (kind == WORD_KEYWORD || kind == WORD_PUNCTUATION) &&
         strcmp(parser->words.word, word) == 0;
}

static bool is_text(const EntryParser *parser) {
  return parser->words.kind == WORD_BARE || parser->words.kind == WORD_QUOTED;
}

static bool unexpected(const EntryParser *parser, const char *wanted, const char *remedy) {
  const WordScanner *words = &parser->words;
  if (words->kind == WORD_END) {
    return word_scanner_fail(words, parser->error, "the entry ends where %s should follow\n%s",
                             wanted, remedy);
  }
  g_autofree char *shown = excerpt(words->word, strlen(words->word));
  const char quote = words->kind == WORD_QUOTED ? '"' : '\'';
  return word_scanner_fail(words, parser->error, "found %c%s%c in place of %s\n%s", quote, shown,
                           quote, wanted, remedy);
}

static bool expect(EntryParser *parser, const char *word, const char *remedy) {
  return is(parser, word) ? advance(parser) : unexpected(parser, word, remedy);
}

/* Moves the current word into `into`, if that is not NULL. */
static bool keep(EntryParser *parser, char **into) {
  if (into) {
    g_free(*into);
    *into = g_steal_pointer(&parser->words.word);
  }
  return advance(parser);
}

static bool read_name(EntryParser *parser, char **into) {
  if (parser->words.kind == WORD_BARE) return keep(parser, into);
  return unexpected(parser, "a name", "Write a name that is no keyword, without quotes.");
}

static bool read_path(EntryParser *parser, char **into) {
  if (is_text(parser) && *parser->words.word) return keep(parser, into);
  return unexpected(parser, "a path", "Write a path, between double quotes.");
}

static bool read_quoted(EntryParser *parser, char **into) {
  if (parser->words.kind == WORD_QUOTED) return keep(parser, into);
  return unexpected(parser, "a text in quotes", "Put the text between double quotes.");
}

static bool read_head(EntryParser *parser) {
  RegistryEntry *entry = parser->entry;
  if (!expect(parser, "NAME", ORDER_REMEDY) || !read_quoted(parser, &entry->title)) return false;
  entry->lacks_id = !is(parser, "ID");
  if (!entry->lacks_id && !(advance(parser) && read_name(parser, &entry->id))) return false;
  parser->has_home = is(parser, "HOME");
  if (parser->has_home && !(advance(parser) && read_path(parser, &entry->home))) return false;
  return !is(parser, "INFO") || (advance(parser) && read_path(parser, &entry->info));
}

static bool skip_list(EntryParser *parser, const char *open, const char *close) {
  static const char REMEDY[] = "Remove this obsolete item.";
  if (!expect(parser, open, REMEDY)) return false;
  while (parser->words.kind == WORD_BARE || is(parser, ",")) {
    if (!advance(parser)) return false;
  }
  return expect(parser, close, REMEDY);
}

static bool skip_access_lists(EntryParser *parser) {
  if (is(parser, "ADMIN") && !(advance(parser) && read_name(parser, NULL))) return false;
  while (is(parser, "HOST") || is(parser, "USER") || is(parser, "GROUP")) {
    if (!advance(parser) || !skip_list(parser, "{", "}")) return false;
  }
  return true;
}

/* As in CWB, the first value of a key counts. */
static bool read_property(EntryParser *parser) {
  static const char REMEDY[] = "Write ##:: key = \"value\", with blanks around the equals sign.";
  GHashTable *properties = parser->entry->properties;
  g_autofree char *key = NULL;
  g_autofree char *value = NULL;
  if (g_hash_table_size(properties) == LIMIT_PROPERTIES) {
    return word_scanner_fail(&parser->words, parser->error, "more than %d properties\nRemove some.",
                             LIMIT_PROPERTIES);
  }
  if (!advance(parser)) return false;
  if (parser->words.kind != WORD_BARE || strchr(parser->words.word, '=')) {
    return unexpected(parser, "a key", REMEDY);
  }
  if (!keep(parser, &key) || !expect(parser, "=", REMEDY)) return false;
  if (!is_text(parser)) return unexpected(parser, "a value", REMEDY);
  if (!keep(parser, &value)) return false;
  if (!g_hash_table_contains(properties, key)) {
    g_hash_table_insert(properties, g_steal_pointer(&key), g_steal_pointer(&value));
  }
  return true;
}

/* Gives a file that the braces do not name its default path. After { CORPUS /x/w }, REVCORP is
 * /x/w.rev. A file whose name extends no other lies in the folder.
 */
static const char *settle_path(RegistryAttribute *attribute, Component component) {
  char **paths = attribute->paths.of;
  const char *suffix = component_info(component)->suffix;
  static const Component STEMS[] = {COMPONENT_CORPUS, COMPONENT_LEXICON};
  for (size_t i = 0; i < G_N_ELEMENTS(STEMS) && !paths[component]; i++) {
    const char *stem_suffix = component_info(STEMS[i])->suffix;
    if (!paths[STEMS[i]] || !g_str_has_prefix(suffix, stem_suffix)) continue;
    paths[component] = g_strconcat(paths[STEMS[i]], suffix + strlen(stem_suffix), NULL);
  }
  if (!paths[component]) {
    paths[component] = component_path(attribute->folder, attribute->name, component);
  }
  return paths[component];
}

static const char *variable_value(const EntryParser *parser, RegistryAttribute *attribute,
                                  const char *name) {
  if (strcmp(name, "DIR") == 0) return attribute->folder;
  if (strcmp(name, "APATH") == 0) return parser->entry->home;
  if (strcmp(name, "ANAME") == 0) return attribute->name;
  const Component component = component_named(name);
  if (component == COMPONENT_COUNT || component_info(component)->kind != CWBC_COLUMN) return NULL;
  return settle_path(attribute, component);
}

/* The current word with its variables replaced, or NULL. */
static char *expand_path(const EntryParser *parser, RegistryAttribute *attribute) {
  g_autoptr(GString) path = g_string_new(NULL);
  for (const char *at = parser->words.word; *at && path->len <= LIMIT_VALUE; at++) {
    const size_t length = *at == '$' ? strspn(at + 1, G_CSET_A_2_Z) : 0;
    g_autofree char *name = g_strndup(at + 1, length);
    const char *value = variable_value(parser, attribute, name);
    if (value) {
      g_string_append(path, value);
      at += length;
    } else if (*at != '$') {
      g_string_append_c(path, *at);
    } else {
      return NULL;
    }
  }
  return path->len <= LIMIT_VALUE ? g_strdup(path->str) : NULL;
}

static bool read_component(EntryParser *parser, RegistryAttribute *attribute) {
  const Component component = component_named(parser->words.word);
  if (!is(parser, "DIR") && (parser->words.kind != WORD_KEYWORD || component == COMPONENT_COUNT)) {
    return unexpected(parser, "a component or }",
                      "Use DIR, CORPUS, REVCORP, REVCIDX, FREQS, LEXICON, LEXIDX or LEXSRT, and "
                      "leave a blank before }.");
  }
  if (!advance(parser)) return false;
  char *path = is_text(parser) && *parser->words.word ? expand_path(parser, attribute) : NULL;
  if (!path) {
    return unexpected(parser, "a path",
                      "Write a path with no other variables than $DIR, $CORPUS and $LEXICON.");
  }
  char **place =
      component == COMPONENT_COUNT ? &attribute->folder : &attribute->paths.of[component];
  g_free(*place);
  *place = path;
  return advance(parser);
}

static bool read_location(EntryParser *parser, RegistryAttribute *attribute) {
  component_paths_clear(&attribute->paths);
  if (attribute->kind == CWBC_COLUMN && is(parser, "{")) {
    if (!advance(parser)) return false;
    while (!is(parser, "}")) {
      if (!read_component(parser, attribute)) return false;
    }
    if (!advance(parser)) return false;
  } else if (!read_path(parser, &attribute->folder)) {
    return false;
  }
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (component_info(component)->kind == attribute->kind) settle_path(attribute, component);
  }
  return true;
}

static bool admit_attribute(EntryParser *parser, CwbcAttributeKind kind) {
  const WordScanner *words = &parser->words;
  if (words->kind != WORD_BARE) return read_name(parser, NULL);
  g_autofree char *shown = excerpt(words->word, strlen(words->word));
  if (strchr(words->word, '/')) {
    return word_scanner_fail(words, parser->error,
                             "the name '%s' holds a slash\nWrite the name alone, then a blank and "
                             "the folder of its files.",
                             shown);
  }
  if (parser->entry->attributes->len == LIMIT_ATTRIBUTES) {
    return word_scanner_fail(words, parser->error, "more than %d attributes\nRemove some.",
                             LIMIT_ATTRIBUTES);
  }
  const char *keyword = registry_keyword(kind);
  return g_hash_table_add(parser->declared, g_strjoin(" ", keyword, words->word, NULL)) ||
         word_scanner_fail(words, parser->error, "%s %s is declared twice\nRemove one of the two.",
                           keyword, shown);
}

static bool read_attribute(EntryParser *parser, CwbcAttributeKind kind) {
  g_autofree char *declaration = g_steal_pointer(&parser->words.declaration);
  if (!advance(parser) || !admit_attribute(parser, kind)) return false;
  RegistryAttribute *attribute = registry_entry_add(parser->entry, kind, parser->words.word);
  attribute->declaration = g_steal_pointer(&declaration);
  if (!advance(parser)) return false;
  const bool has_location = is_text(parser) || is(parser, "{");
  if (has_location && !read_location(parser, attribute)) return false;
  if (!has_location && !parser->has_home) {
    return word_scanner_fail(&parser->words, parser->error,
                             "no HOME says where the attributes' files are\n" ORDER_REMEDY);
  }
  attribute->annotated = parser->words.after_annotations;
  return true;
}

/* DYNAMIC name(ARGUMENTS):TYPE "command" */
static bool skip_dynamic(EntryParser *parser) {
  return advance(parser) && read_name(parser, NULL) && skip_list(parser, "(", ")") &&
         expect(parser, ":", "Remove this obsolete item.") && read_name(parser, NULL) &&
         read_quoted(parser, NULL);
}

static bool read_item(EntryParser *parser) {
  for (CwbcAttributeKind kind = CWBC_COLUMN; kind <= CWBC_ALIGNMENT; kind++) {
    if (is(parser, registry_keyword(kind))) return read_attribute(parser, kind);
  }
  if (is(parser, "DYNAMIC")) return skip_dynamic(parser);
  if (is(parser, "MAPTABLE") || is(parser, "NGRAM")) {
    return advance(parser) && read_name(parser, NULL) && read_name(parser, NULL);
  }
  const bool misplaced = parser->words.kind == WORD_KEYWORD || is(parser, "##::");
  return unexpected(parser, "ATTRIBUTE, STRUCTURE or ALIGNED",
                    misplaced ? ORDER_REMEDY
                              : "Write keywords in capitals, and put a path with blanks, commas, "
                                "colons or brackets between double quotes.");
}

static bool read_entry(EntryParser *parser) {
  if (!advance(parser) || !read_head(parser) || !skip_access_lists(parser)) return false;
  while (is(parser, "##::")) {
    if (!read_property(parser)) return false;
  }
  while (parser->words.kind != WORD_END) {
    if (!read_item(parser)) return false;
  }
  if (parser->has_home) return true;
  /* HOME may be left out if each attribute names its own folder. */
  RegistryEntry *entry = parser->entry;
  if (entry->attributes->len == 0) return unexpected(parser, "HOME", ORDER_REMEDY);
  const RegistryAttribute *first = entry->attributes->pdata[0];
  g_free(entry->home);
  entry->home = g_strdup(first->folder);
  return true;
}

static bool check_plain_text(const char *path, const char *text, size_t size, GError **error) {
  const char *fault = NULL;
  if (size > LIMIT_LINE) {
    fault = "is too large";
  } else if (size >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0) {
    fault = "starts with a byte order mark (BOM)";
  } else if (memchr(text, '\0', size)) {
    fault = "is UTF-16 or binary: it holds a NUL byte";
  }
  return !fault || fail(error, CWBC_ERROR_DAMAGED,
                        "%s:1: the registry entry %s\nSave it as plain UTF-8 without a mark, which "
                        "is all that CQP reads.",
                        path, fault);
}

RegistryEntry *registry_entry_parse(const char *path, const char *text, size_t size,
                                    GError **error) {
  if (!check_plain_text(path, text, size, error)) return NULL;
  g_autoptr(RegistryEntry) entry = registry_entry_new(path, ".", "");
  g_free(g_steal_pointer(&entry->info));
  g_hash_table_remove_all(entry->properties);

  g_autoptr(GHashTable) declared = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  EntryParser parser = {.words = {.path = path, .at = text, .end = text + size, .line = 1},
                        .entry = entry,
                        .declared = declared,
                        .error = error};
  const bool parsed = read_entry(&parser);
  word_scanner_clear(&parser.words);
  if (!parsed) return NULL;
  if (!g_hash_table_contains(entry->properties, "charset")) {
    g_hash_table_insert(entry->properties, g_strdup("charset"), g_strdup("latin1"));
  }
  entry->text = g_strndup(text, size);
  return g_steal_pointer(&entry);
}
