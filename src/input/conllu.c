/* The comments of CoNLL-U, which open documents and paragraphs and describe sentences. */
#include "input/parser.h"

/* A longer text before "=" is taken for a remark that happens to hold that sign. */
enum { LONGEST_KEY = 64 };

/* Returns what follows `word` and the blanks after it, or NULL if the text starts otherwise. */
static const char *skip_word(const char *text, const char *end, const char *word) {
  if (!starts_with(text, end, word)) return NULL;
  text += strlen(word);
  if (text < end && !is_blank(*text) && *text != '_' && *text != '=') return NULL;
  return skip_blanks(text + (text < end && *text == '_'), end);
}

static bool is_word(const char *text, const char *end, const char *word) {
  return (size_t)(end - text) == strlen(word) && starts_with(text, end, word);
}

static bool is_key(const char *text, const char *end) {
  size_t blanks = 0;
  for (const char *at = text; at < end; at++) blanks += is_blank(*at);
  return blanks <= 1 && end - text <= LONGEST_KEY;
}

/* "# newdoc title = ..." may follow "# newdoc id = ...", or stand in its place. */
static void open_division(Parser *parser, uint32_t structure, bool is_id) {
  const TagTable *tags = parser->tags;
  if (structure == tags->document) parser_add_event(parser, tags->paragraph, EVENT_STOP);
  if (is_id) parser_add_event(parser, structure, EVENT_STOP);
  if (parser_list(parser, structure))
    parser_add_event(parser, structure, is_id ? EVENT_START : EVENT_JOIN);
}

static void add_value(Parser *parser, uint32_t structure, Span key, Span value) {
  if (structure >= TAG_IGNORED || parser->stopped) return;
  if (key.start == key.end) key = parser_append(parser, "id", 2);
  const uint32_t attribute = parser_discover(parser, structure, key);
  if (attribute == CWBC_NONE) return;
  const size_t length = value.end - value.start;
  if (memchr(parser_text(parser, value.start), '&', length)) {
    Buffer *copy = &parser->scratch->line;
    copy->size = 0;
    buffer_append(copy, parser_text(parser, value.start), length);
    value = parser_append_literal(parser, copy->data, copy->size);
  }
  parser_value(parser, attribute, value);
}

void read_conllu_comment(Parser *parser, Span line) {
  const TagTable *tags = parser->tags;
  const char *base = parser_text(parser, 0);
  const char *end = base + line.end;
  const char *text = skip_blanks(base + line.start + 1, end);
  const char *after_newdoc = skip_word(text, end, "newdoc");
  const char *after_newpar = skip_word(text, end, "newpar");
  const char *key = after_newdoc ? after_newdoc : after_newpar ? after_newpar : text;
  const char *equals = memchr(key, '=', (size_t)(end - key));
  const char *key_end = equals ? skip_blanks_back(key, equals) : key;
  const bool is_division = after_newdoc || after_newpar;
  const uint32_t structure = after_newdoc   ? tags->document
                             : after_newpar ? tags->paragraph
                                            : tags->sentence;
  const bool is_id =
      is_word(key, key_end, is_division ? "id" : "sent_id") || (is_division && key == key_end);
  if (is_division) open_division(parser, structure, is_id);
  if (!equals || (key == key_end && !is_id) || !is_key(key, key_end)) return;
  if (is_word(key, key_end, "global.columns")) return;
  const Span name = {(size_t)(key - base), (size_t)((is_id ? key : key_end) - base)};
  add_value(parser, structure, name,
            (Span){(size_t)(skip_blanks(equals + 1, end) - base), line.end});
}
