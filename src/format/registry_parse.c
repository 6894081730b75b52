/* Reads an entry. What CWB's parser refuses is refused here too, but with place and remedy: an
 * entry that only cwbc could read would be of no use to CQP. */
#include <string.h>

#include "base/limits.h"
#include "format/registry.h"
#include "io/file.h"

enum { LIMIT_ATTRIBUTES = 2 * (LIMIT_COLUMNS + LIMIT_STRUCTURES), LIMIT_PROPERTIES = 4096 };

#define ORDER_REMEDY \
  "The order is NAME, ID, HOME, INFO, ##:: properties, then ATTRIBUTE, STRUCTURE and ALIGNED."

typedef enum {
  WORD_END,
  WORD_KEYWORD,
  WORD_BARE,
  WORD_QUOTED,
  WORD_PUNCTUATION, /* one of {}(),:= or the ##:: before a property */
} WordKind;

typedef struct {
  RegistryEntry *entry;
  GHashTable *declared; /* "KEYWORD name" of each attribute so far */
  GError **error;
  const char *at; /* in the entry's text, just after the current word */
  size_t line;

  /* The current word */
  WordKind kind;
  char *word;
  size_t word_line;
  /* The blanks and comments between the last word and this one, and what those comments say */
  const char *gap;
  bool after_annotations;
  char *declaration;
} EntryParser;

/* Sets an error that starts with "path:line: ". The macro is false, as fail() is. */
G_GNUC_PRINTF(2, 3)
static void set_error_at_word(const EntryParser *parser, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  error_set(parser->error, CWBC_ERROR_DAMAGED, "%s:%zu: %s", parser->entry->path, parser->word_line,
            message);
}
#define fail_at_word(...) (set_error_at_word(__VA_ARGS__), failure())

/* ---- Words ---- */

static bool looking_at(const EntryParser *parser, const char *text) {
  return strncmp(parser->at, text, strlen(text)) == 0;
}

static void skip_comment(EntryParser *parser) {
  const char *end = parser->at + strcspn(parser->at, "\r\n");
  const bool on_own_line = parser->line > parser->word_line;
  if (on_own_line && looking_at(parser, DECLARATION_COMMENT)) {
    const char *text = parser->at + strlen(DECLARATION_COMMENT);
    g_free(parser->declaration);
    parser->declaration = g_strstrip(g_strndup(text, (size_t)(end - text)));
  } else if (!on_own_line && looking_at(parser, ANNOTATIONS_COMMENT)) {
    parser->after_annotations = true;
  }
  parser->at = end;
}

static void skip_gap(EntryParser *parser) {
  parser->gap = parser->at;
  parser->after_annotations = false;
  g_free(g_steal_pointer(&parser->declaration));
  for (;;) {
    if (*parser->at == '#' && !looking_at(parser, "##::")) {
      skip_comment(parser);
    } else if (g_ascii_isspace(*parser->at)) {
      if (strchr("\r\n", *parser->at) && !looking_at(parser, "\r\n")) parser->line++;
      parser->at++;
    } else {
      return;
    }
  }
}

static bool fail_long_word(const EntryParser *parser) {
  return fail_at_word(parser, "a word or text of more than %d bytes\nShorten it.", LIMIT_VALUE);
}

static bool take(EntryParser *parser, WordKind kind, size_t length) {
  if (length > LIMIT_VALUE) return fail_long_word(parser);
  parser->word = g_strndup(parser->at, length);
  parser->kind = kind;
  parser->at += length;
  return true;
}

static bool take_quoted(EntryParser *parser) {
  char text[LIMIT_VALUE];
  size_t length = 0;
  for (parser->at++; *parser->at != '"'; parser->at++) {
    if (*parser->at == '\0' || strchr("\r\n", *parser->at)) {
      return fail_at_word(parser,
                          "a quotation mark is not closed on its line\nClose it, and write "
                          "\\\" for one that belongs to the text.");
    }
    if (length == LIMIT_VALUE) return fail_long_word(parser);
    if (looking_at(parser, "\\\"") || looking_at(parser, "\\\\")) parser->at++;
    text[length++] = *parser->at;
  }
  parser->at++;
  parser->word = g_strndup(text, length);
  parser->kind = WORD_QUOTED;
  return true;
}

/* Moves on to the next word. */
static bool advance(EntryParser *parser) {
  g_free(g_steal_pointer(&parser->word));
  skip_gap(parser);
  if (*parser->at == '\0') {
    parser->word_line = MAX(parser->word_line, 1);
    return take(parser, WORD_END, 0);
  }
  parser->word_line = parser->line;
  if (*parser->at == '"') return take_quoted(parser);
  if (*parser->at == '#') return take(parser, WORD_PUNCTUATION, strlen("##::"));
  if (strchr("{}(),:=", *parser->at)) return take(parser, WORD_PUNCTUATION, 1);

  const size_t length = strcspn(parser->at, BARE_WORD_ENDS);
  g_autofree char *word = g_strndup(parser->at, length);
  if (registry_is_keyword(word)) return take(parser, WORD_KEYWORD, length);
  if (registry_is_bare_word(word)) return take(parser, WORD_BARE, length);
  g_autofree char *shown = excerpt(word, length);
  return fail_at_word(parser,
                      "CWB cannot read '%s' without quotes\nPut a path or a value between "
                      "plain double quotes (\"), and # before a comment.",
                      shown);
}

/* ---- Items ---- */

/* Whether the current word is this keyword or punctuation. */
static bool is(const EntryParser *parser, const char *word) {
  return (parser->kind == WORD_KEYWORD || parser->kind == WORD_PUNCTUATION) &&
         strcmp(parser->word, word) == 0;
}

static bool is_text(const EntryParser *parser) {
  return parser->kind == WORD_BARE || parser->kind == WORD_QUOTED;
}

static bool unexpected(const EntryParser *parser, const char *wanted, const char *remedy) {
  if (parser->kind == WORD_END) {
    return fail_at_word(parser, "the entry ends where %s should follow\n%s", wanted, remedy);
  }
  g_autofree char *shown = excerpt(parser->word, strlen(parser->word));
  const char quote = parser->kind == WORD_QUOTED ? '"' : '\'';
  return fail_at_word(parser, "found %c%s%c in place of %s\n%s", quote, shown, quote, wanted,
                      remedy);
}

static bool expect(EntryParser *parser, const char *word, const char *remedy) {
  return is(parser, word) ? advance(parser) : unexpected(parser, word, remedy);
}

/* Moves the current word into `into`, if that is not NULL. */
static bool keep(EntryParser *parser, char **into) {
  if (into) {
    g_free(*into);
    *into = g_steal_pointer(&parser->word);
  }
  return advance(parser);
}

static bool read_name(EntryParser *parser, char **into) {
  if (parser->kind == WORD_BARE) return keep(parser, into);
  return unexpected(parser, "a name", "Write a name that is no keyword, without quotes.");
}

static bool read_path(EntryParser *parser, char **into) {
  if (is_text(parser) && *parser->word) return keep(parser, into);
  return unexpected(parser, "a path", "Write a path, between double quotes.");
}

static bool read_quoted(EntryParser *parser, char **into) {
  if (parser->kind == WORD_QUOTED) return keep(parser, into);
  return unexpected(parser, "a text in quotes", "Put the text between double quotes.");
}

static bool read_head(EntryParser *parser) {
  RegistryEntry *entry = parser->entry;
  if (!expect(parser, "NAME", ORDER_REMEDY) || !read_quoted(parser, &entry->title)) return false;
  entry->lacks_id = !is(parser, "ID");
  if (!entry->lacks_id && !(advance(parser) && read_name(parser, &entry->id))) return false;
  entry->lacks_home = !is(parser, "HOME");
  if (!entry->lacks_home && !(advance(parser) && read_path(parser, &entry->home))) return false;
  return !is(parser, "INFO") || (advance(parser) && read_path(parser, &entry->info));
}

static bool skip_list(EntryParser *parser, const char *open, const char *close) {
  static const char REMEDY[] = "Remove this obsolete item.";
  if (!expect(parser, open, REMEDY)) return false;
  while (parser->kind == WORD_BARE || is(parser, ",")) {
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
    return fail_at_word(parser, "more than %d properties\nRemove some.", LIMIT_PROPERTIES);
  }
  if (!advance(parser)) return false;
  if (parser->kind != WORD_BARE || strchr(parser->word, '=')) {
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
  for (const char *at = parser->word; *at && path->len <= LIMIT_VALUE; at++) {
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
  const Component component = component_named(parser->word);
  if (!is(parser, "DIR") && (parser->kind != WORD_KEYWORD || component == COMPONENT_COUNT)) {
    return unexpected(parser, "a component or }",
                      "Use DIR, CORPUS, REVCORP, REVCIDX, FREQS, LEXICON, LEXIDX or LEXSRT, and "
                      "leave a blank before }.");
  }
  if (!advance(parser)) return false;
  char *path = is_text(parser) && *parser->word ? expand_path(parser, attribute) : NULL;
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
  if (parser->kind != WORD_BARE) return read_name(parser, NULL);
  g_autofree char *shown = excerpt(parser->word, strlen(parser->word));
  if (strchr(parser->word, '/')) {
    return fail_at_word(parser,
                        "the name '%s' holds a slash\nWrite the name alone, then a blank and "
                        "the folder of its files.",
                        shown);
  }
  if (parser->entry->attributes->len == LIMIT_ATTRIBUTES) {
    return fail_at_word(parser, "more than %d attributes\nRemove some.", LIMIT_ATTRIBUTES);
  }
  const char *keyword = registry_keyword(kind);
  return g_hash_table_add(parser->declared, g_strjoin(" ", keyword, parser->word, NULL)) ||
         fail_at_word(parser, "%s %s is declared twice\nRemove one of the two.", keyword, shown);
}

static bool read_attribute(EntryParser *parser, CwbcAttributeKind kind) {
  g_autofree char *declaration = g_steal_pointer(&parser->declaration);
  const char *gap = parser->gap;
  const char *start = parser->at - strlen(parser->word);
  if (!advance(parser) || !admit_attribute(parser, kind)) return false;
  RegistryAttribute *attribute = registry_entry_add(parser->entry, kind, parser->word);
  attribute->declaration = g_steal_pointer(&declaration);
  attribute->gap = gap;
  attribute->start = start;
  if (!advance(parser)) return false;
  const bool has_location = is_text(parser) || is(parser, "{");
  if (has_location && !read_location(parser, attribute)) return false;
  if (!has_location && parser->entry->lacks_home) {
    return fail_at_word(parser, "no HOME says where the attributes' files are\n" ORDER_REMEDY);
  }
  attribute->annotated = parser->after_annotations;
  attribute->end = parser->gap;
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
  const bool misplaced = parser->kind == WORD_KEYWORD || is(parser, "##::");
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
  while (parser->kind != WORD_END) {
    if (!read_item(parser)) return false;
  }
  RegistryEntry *entry = parser->entry;
  if (!entry->lacks_home) return true;
  /* HOME may be left out if each attribute names its own folder. */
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
  entry->text = g_strndup(text, size);

  g_autoptr(GHashTable) declared = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  EntryParser parser = {entry, declared, error, .at = entry->text, .line = 1};
  const bool parsed = read_entry(&parser);
  g_free(parser.word);
  g_free(parser.declaration);
  if (!parsed) return NULL;
  if (!g_hash_table_contains(entry->properties, "charset")) {
    g_hash_table_insert(entry->properties, g_strdup("charset"), g_strdup("latin1"));
  }
  return g_steal_pointer(&entry);
}

RegistryEntry *registry_entry_load(const char *path, GError **error) {
  g_auto(MappedFile) file = {0};
  if (!mapped_file_open(&file, path, error)) return NULL;
  return registry_entry_parse(path, (const char *)file.data, file.size, error);
}
