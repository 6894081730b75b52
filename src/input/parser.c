/* What the parser does for every kind of line: checking text, and recording events and values. */
#include "input/parser.h"

#include "text/value.h"

static SourceLine current_line(const Parser *parser) {
  return (SourceLine){NULL, parser->parse->lines};
}

void parser_note(Parser *parser, Problem problem, TextRange range) {
  problem_note(&parser->parse->problems, problem, current_line(parser),
               parser_text(parser, range.start), range.end - range.start);
  parser->stopped |= problem >= PROBLEM_NUL;
}

/* What has been added to the text since it had the size `start`. */
static TextRange added_since(Parser *parser, size_t start) {
  if (buffer_reserve(parser->text, TEXT_PADDING)) return (TextRange){start, parser->text->size};
  parser->stopped = true;
  return (TextRange){0, 0};
}

TextRange parser_append(Parser *parser, const char *text, size_t length) {
  const size_t start = parser->text->size;
  buffer_append(parser->text, text, length);
  return added_since(parser, start);
}

TextRange parser_append_literal(Parser *parser, const char *text, size_t length) {
  const size_t start = parser->text->size;
  const char *ampersand = NULL;
  while (length > 0 && (ampersand = memchr(text, '&', length)) != NULL) {
    const size_t count = (size_t)(ampersand + 1 - text);
    buffer_append(parser->text, text, count);
    buffer_append(parser->text, "amp;", 4);
    text += count;
    length -= count;
  }
  buffer_append(parser->text, text, length);
  return added_since(parser, start);
}

bool parser_check(Parser *parser, TextRange range) {
  const Charset *charset = parser->dialect->charset;
  const char *text = parser_text(parser, range.start);
  const size_t length = range.end - range.start;
  if (parser->dialect->clean || is_ascii(text, length)) return true;
  if (charset_valid_length(charset, text, length) == length) return true;
  problem_note_refused(&parser->parse->problems, charset, current_line(parser), text, length);
  parser->stopped = true;
  return false;
}

bool parser_prepare(Parser *parser, TextRange *range) {
  const Dialect *dialect = parser->dialect;
  const char *text = parser_text(parser, range->start);
  const size_t length = range->end - range->start;
  NfcCache *cache = &parser->scratch->nfc;
  if (!dialect->clean) {
    if (is_ascii(text, length)) return true;
    if (!parser_check(parser, *range)) return false;
    if (!charset_is_utf8(dialect->charset) || nfc_is_certain(cache, text, length)) return true;
  }
  Buffer *line = &parser->scratch->line;
  line->size = 0;
  buffer_append(line, text, length);
  text_prepare(dialect->charset, dialect->clean, cache, line, 0);
  *range = parser_append(parser, line->data, line->size);
  return !parser->stopped;
}

void parser_add_event(Parser *parser, uint32_t structure, TagEventKind kind) {
  Parse *parse = parser->parse;
  if (structure >= TAG_IGNORED) return;
  const TagEvent event = {parse->rows << EVENT_KIND_BITS | kind, parse->lines};
  BUFFER_PUSH(&parse->events[structure], event);
  parse->structures_used = MAX(parse->structures_used, structure + 1);
}

void parser_value(Parser *parser, uint32_t attribute, TextRange value) {
  Parse *parse = parser->parse;
  const KnownKey *declared = &parser->tags->attributes[attribute];
  TagValues *values = &parse->values[attribute];
  const ValueOwner owner = {(uint32_t)BUFFER_COUNT(&parse->events[declared->structure], TagEvent),
                            parse->lines};
  const size_t count = BUFFER_COUNT(&values->owners, ValueOwner);
  if (count > 0 && BUFFER_ITEMS(&values->owners, ValueOwner)[count - 1].events == owner.events) {
    problem_note(&parse->problems, PROBLEM_REPEATED_ATTRIBUTE, current_line(parser), declared->key,
                 strlen(declared->key));
    return;
  }
  const Slice field = {(uint32_t)value.start, (uint32_t)(value.end - value.start)};
  BUFFER_PUSH(&values->fields, field);
  BUFFER_PUSH(&values->owners, owner);
  parse->attributes_used = MAX(parse->attributes_used, attribute + 1);
}

/* Names are numbered in order of appearance, so only the block whose turn it is may add one. */
static bool may_discover(Parser *parser, TextRange name) {
  if (!parser->setting->may_discover) {
    parser->parse->needs_turn = parser->stopped = true;
  } else if (parser->tags->listed_count + parser->tags->attribute_count >= LIMIT_STRUCTURES) {
    parser_note(parser, PROBLEM_MANY_STRUCTURES, name);
  }
  return !parser->stopped;
}

bool parser_list(Parser *parser, uint32_t structure) {
  if (structure >= TAG_IGNORED) return false;
  if (atomic_load(&parser->tags->structures[structure].listed)) return true;
  if (!may_discover(parser, (TextRange){0, 0})) return false;
  tag_table_list(parser->tags, structure);
  return true;
}

uint32_t parser_discover(Parser *parser, uint32_t owner, TextRange name) {
  const char *text = parser_text(parser, name.start);
  const size_t length = name.end - name.start;
  const uint32_t number = tag_table_find(parser->tags, owner, text, length);
  if (number != CWBC_NONE || !may_discover(parser, name)) return number;
  return owner == CWBC_NONE ? tag_table_add_structure(parser->tags, text, length, true)
                            : tag_table_add_attribute(parser->tags, owner, text, length);
}
