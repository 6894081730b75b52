/* Reads the comments at the head of decoded text into a schema. */
#include "build/decoded_schema.h"

#include "input/decoded_text.h"

/* ---- The comments ---- */

/* What stands in the line of `comments` that begins with `start`, up to "-->"; or the empty
 * string. */
static char *comment_text(const char *comments, const char *start) {
  const char *text = strstr(comments, start);
  if (!text) return g_strdup("");
  text += strlen(start);
  const char *end = strstr(text, "-->");
  return g_strndup(text, end ? (size_t)(end - text) : strlen(text));
}

static bool read_flag(DecodedSchema *decoded, Declarations *declarations, const char *flag,
                      const char *argument, GError **error) {
  static const struct {
    char flag[3];
    CwbcDeclaration kind;
  } KINDS[] = {{"-p", CWBC_DECLARE_FIRST_COLUMN},
               {"-P", CWBC_DECLARE_COLUMN},
               {"-S", CWBC_DECLARE_STRUCTURE},
               {"-V", CWBC_DECLARE_VALUED}};
  for (size_t i = 0; argument && i < G_N_ELEMENTS(KINDS); i++) {
    if (strcmp(flag, KINDS[i].flag) == 0)
      return declarations_add(declarations, KINDS[i].kind, argument, error);
  }
  if (argument && strcmp(flag, "-c") == 0 && !declarations->schema->charset) {
    declarations->schema->charset = g_strdup(argument);
    return charset_find(argument, error) != NULL;
  }
  decoded->keeps_empty = argument && strcmp(flag, "-U") == 0 && !*argument;
  g_autofree char *shown = excerpt(flag, strlen(flag));
  return decoded->keeps_empty ||
         fail(error, CWBC_ERROR_INPUT, "'%s' is not as decode writes it", shown);
}

static bool read_flags(DecodedSchema *decoded, const char *flags, GError **error) {
  g_auto(GStrv) words = NULL;
  if (!g_shell_parse_argv(flags, NULL, &words, NULL))
    return fail(error, CWBC_ERROR_INPUT, "its quotes do not pair");
  Declarations declarations;
  declarations_init(&declarations);
  bool done = true;
  for (char **word = words; done && *word; word += 2)
    done = read_flag(decoded, &declarations, word[0], word[1], error);
  done = done && declarations_close(&declarations, error);
  if (done) decoded->schema = g_steal_pointer(&declarations.schema);
  declarations_clear(&declarations);
  return done;
}

/* `note` is "name=source name". One about an attribute that is no longer declared is passed
 * over. */
static void read_source_name(SchemaItem *item, const char *name, const char *note) {
  if (!g_str_has_prefix(note, name) || note[strlen(name)] != '=' || item->source_name) return;
  g_autofree char *source_name = g_uri_unescape_string(note + strlen(name) + 1, NULL);
  if (source_name)
    item->source_name =
        g_utf8_make_valid(source_name, MIN((gssize)strlen(source_name), LIMIT_VALUE));
}

static void read_notes(DecodedSchema *decoded, const char *notes) {
  const GPtrArray *columns = decoded->schema->columns;
  g_autoptr(GArray) structures = schema_structures(decoded->schema);
  g_auto(GStrv) words = g_strsplit(notes, " ", LIMIT_COLUMNS + LIMIT_STRUCTURES + 3);
  for (char **word = words; *word; word++) {
    decoded->keeps_blanks |= strcmp(*word, NOTE_BLANKS) == 0;
    decoded->is_8_bit |= strcmp(*word, NOTE_8_BIT) == 0;
    for (guint i = 0; g_str_has_prefix(*word, NOTE_COLUMN) && i < columns->len; i++) {
      Column *column = columns->pdata[i];
      read_source_name(column, column->name, *word + strlen(NOTE_COLUMN));
    }
    for (guint i = 0; g_str_has_prefix(*word, NOTE_STRUCTURE) && i < structures->len; i++) {
      const StoredStructure *structure = &g_array_index(structures, StoredStructure, i);
      read_source_name((SchemaItem *)structure->item, structure->name,
                       *word + strlen(NOTE_STRUCTURE));
    }
  }
}

bool decoded_schema_read(DecodedSchema *decoded, const char *comments, GError **error) {
  g_autofree char *flags = comment_text(comments, FLAGS_COMMENT);
  g_autofree char *notes = comment_text(comments, NOTES_COMMENT);
  if (!read_flags(decoded, flags, error)) return false;
  read_notes(decoded, notes);
  /* A line of empty fields is blank, and would otherwise be skipped. */
  decoded->keeps_blanks |= decoded->keeps_empty;
  return true;
}

/* ---- The tags ---- */

static bool add_source_name(TagTable *tags, uint32_t owner, const SchemaItem *item, bool has_others,
                            GError **error) {
  if (!item->source_name) return true;
  const uint32_t number = tag_table_find_string(tags, owner, item->name);
  const uint32_t other = tag_table_find_string(tags, owner, item->source_name);
  if (other == CWBC_NONE) tag_table_alias(tags, owner, item->source_name, number);
  g_autofree char *shown = excerpt(item->source_name, strlen(item->source_name));
  return !has_others || other == CWBC_NONE || other == number || other == TAG_IGNORED ||
         fail(error, CWBC_ERROR_INPUT,
              "this text writes '%s' as '%s' and means something else by '%s', so other inputs "
              "cannot be read with it\n"
              "Build it alone, and add the others with --append.",
              shown, item->name, shown);
}

bool decoded_schema_declare(const DecodedSchema *decoded, TagTable *tags, bool has_others,
                            GError **error) {
  const GPtrArray *elements = decoded->schema->elements;
  for (guint i = 0; i < elements->len; i++) {
    const SchemaItem *tag = elements->pdata[i];
    const bool is_ignored =
        tag->source_name && tag_table_find_string(tags, CWBC_NONE, tag->source_name) == TAG_IGNORED;
    if (is_ignored && tag_table_find_string(tags, CWBC_NONE, tag->name) == CWBC_NONE)
      (void)tag_table_ignore(tags, tag->name);
    declare_tag(tags, elements->pdata[i]);
  }
  for (guint i = 0; i < elements->len; i++) {
    const Element *element = elements->pdata[i];
    const uint32_t number = tag_table_find_string(tags, CWBC_NONE, element->tag.name);
    if (number == TAG_IGNORED) continue;
    if (!add_source_name(tags, CWBC_NONE, &element->tag, has_others, error)) return false;
    for (guint k = 0; k < element->attributes->len; k++) {
      if (!add_source_name(tags, number, element->attributes->pdata[k], has_others, error))
        return false;
    }
  }
  return true;
}

/* ---- The result ---- */

/* A name that build would have changed, such as "Text", was declared to cwb-encode. It has no
 * source name then, which keeps a later merge from changing it. */
void adopt_declared_names(SchemaItem *item, const SchemaItem *declared) {
  if (declared->source_name || strcmp(item->name, declared->name) != 0) {
    g_free(item->source_name);
    item->source_name = g_strdup(declared->source_name);
  }
  g_free(item->name);
  item->name = g_strdup(declared->name);
  item->name_is_provisional = false;
}

static bool is_ascii_set(const StringSet *strings) {
  for (uint32_t id = 0; id < string_set_count(strings); id++) {
    size_t length = 0;
    const char *string = string_set_string(strings, id, &length);
    if (!is_ascii(string, length)) return false;
  }
  return true;
}

bool is_ascii_text(const EncodedText *encoded) {
  for (size_t i = 0; i < encoded->column_count; i++) {
    if (!is_ascii_set(encoded->columns[i].value_set.strings)) return false;
  }
  for (size_t i = 0; i < encoded->tags->attribute_count; i++) {
    if (!is_ascii_set(encoded->attributes[i].value_set.strings)) return false;
  }
  return true;
}
