/* Lines that start with "<": by CWB's rules where tags are declared, else as XML. */
#include "input/decoded_text.h"
#include "input/parser.h"

static TextRange range_of(const Parser *parser, const char *start, const char *end) {
  return (TextRange){(size_t)(start - parser->text->data), (size_t)(end - parser->text->data)};
}

/* Notes a name, or a value without quotes, that is longer than CWB would take it to be. */
static void note_if_beyond_cwb(const Parser *parser, const char *text, const char *end,
                               Extension extension) {
  if (skip_name(text, end, false) < end) parser_note_extension(parser, extension);
}

/* ---- Attributes ---- */

/* Returns where the next pair starts, or NULL if this one does not start as the cached one does. */
static const char *read_cached_pair(Parser *parser, const CachedTag *cached, const char *text,
                                    const char *end) {
  if (!cached_tag_begins(cached, text, (size_t)(end - text))) return NULL;
  const char *value = text + cached->length;
  const char *quote = memchr(value, value[-1], (size_t)(end - value));
  if (!quote) return NULL;
  parser_value(parser, cached->number, range_of(parser, value, quote));
  return skip_blanks(quote + 1, end);
}

/* Returns where the next pair starts, or `end` if this one is malformed. */
static const char *read_new_pair(Parser *parser, uint32_t structure, CachedTag **cached,
                                 const char *text, const char *end) {
  const bool inferred = parser->dialect->inferred;
  TagPair pair;
  const char *next = markup_read_pair(text, end, inferred, &pair);
  const size_t length = (size_t)(pair.name_end - pair.name);
  if (!next || length > LIMIT_VALUE) {
    parser_note(parser, PROBLEM_BAD_ATTRIBUTES, range_of(parser, text, end));
    return end;
  }
  const TextRange name = range_of(parser, pair.name, pair.name_end);
  const uint32_t attribute = inferred ? parser_discover(parser, structure, name)
                                      : tag_table_find(parser->tags, structure, pair.name, length);
  if (attribute == CWBC_NONE) {
    if (!inferred) parser_note(parser, PROBLEM_UNDECLARED_ATTRIBUTE, name);
    return next;
  }
  parser_value(parser, attribute, range_of(parser, pair.value, pair.value_end));
  if (pair.value[-1] == '"' || pair.value[-1] == '\'') {
    cached_tag_learn(*cached, text, (size_t)(pair.value - text), attribute, 0);
  } else if (inferred) {
    note_if_beyond_cwb(parser, pair.value, pair.value_end, EXTENSION_BARE_VALUE);
  }
  if (inferred) note_if_beyond_cwb(parser, pair.name, pair.name_end, EXTENSION_XML_NAME);
  *cached = &parser->scratch->next_pair[attribute];
  return next;
}

static void read_attributes(Parser *parser, uint32_t structure, const char *text, const char *end) {
  CachedTag *cached = &parser->scratch->first_pair[structure];
  while (text < end && !parser->stopped) {
    const char *next = read_cached_pair(parser, cached, text, end);
    if (next) cached = &parser->scratch->next_pair[cached->number];
    text = next ? next : read_new_pair(parser, structure, &cached, text, end);
  }
}

/* If the line is just "<name>" or "</name>", it will always give the same event. */
static void learn_bare_tag(Parser *parser, TextRange line, const char *name_end, uint32_t structure,
                           TagEventKind kind) {
  const char *text = parser_text(parser, line.start);
  const size_t length = line.end - line.start;
  if (name_end + 1 != text + length || *name_end != '>') return;
  cached_tag_learn(&parser->scratch->bare_tags[cached_tag_slot(text, length)], text, length,
                   structure, kind);
}

/* ---- Declared tags ---- */

/* `separator` follows the tag's name. */
static void read_start_tag(Parser *parser, uint32_t number, TextRange line, const char *separator) {
  const KnownTag *structure = &parser->tags->structures[number];
  parser_add_event(parser, number, EVENT_START);
  if (*separator == '>') return;
  const char *end = parser_text(parser, line.end);
  const char *text = skip_blanks(separator + 1, end);
  end = skip_blanks_back(text, end);
  if (text == end || *--end != '>') {
    parser_note(parser, PROBLEM_OPEN_TAG, line);
    return;
  }
  if (end > text && end[-1] == '/') end--;
  const bool keeps_text = structure->tag_text != CWBC_NONE;
  if (keeps_text) parser_value(parser, structure->tag_text, range_of(parser, text, end));
  if (structure->has_attributes || !keeps_text) read_attributes(parser, number, text, end);
}

static bool has_token_shape(const Dialect *dialect, const char *text, const char *end) {
  if (dialect->numbered || dialect->width < 2) return false;
  size_t fields = 1;
  for (; text < end; text++) fields += *text == '\t';
  return fields == dialect->width;
}

bool read_declared_tag(Parser *parser, TextRange line) {
  const Dialect *dialect = parser->dialect;
  const char *text = parser_text(parser, line.start);
  const char *end = parser_text(parser, line.end);
  const int second = text + 1 < end ? text[1] : 0;
  if (dialect->skip_declarations && (second == '?' || second == '!')) return true;
  const char *name = NULL;
  const char *after = find_cwb_tag_name(text, end, &name);
  if (!after) {
    if (dialect->numbered) parser_note(parser, PROBLEM_MALFORMED_TAG, line);
    return dialect->numbered;
  }
  const uint32_t structure = tag_table_find(parser->tags, CWBC_NONE, name, (size_t)(after - name));
  if (structure == CWBC_NONE) {
    if (has_token_shape(dialect, text, end)) return false;
    if (dialect->drop_unknown_tags || dialect->numbered) return true;
    parser_note(parser, PROBLEM_UNDECLARED_TAG, range_of(parser, name, after));
    parser->excused = true;
    return false;
  }
  learn_bare_tag(parser, line, after, structure, second == '/' ? EVENT_END : EVENT_START);
  if (second == '/') {
    parser_add_event(parser, structure, EVENT_END);
  } else if (structure != TAG_IGNORED) {
    read_start_tag(parser, structure, line, after);
  }
  return true;
}

/* ---- Discovered tags ---- */

/* A stored tag need not be XML: its text may be anything, as in <ne A>B>, and its name "__". */
static bool is_stored_tag(const Parser *parser, const char *text, const char *end) {
  const char *name = NULL;
  const char *after = find_cwb_tag_name(text, end, &name);
  const uint32_t number =
      after ? tag_table_find(parser->tags, CWBC_NONE, name, (size_t)(after - name)) : CWBC_NONE;
  if (number == CWBC_NONE ||
      (number != TAG_IGNORED && !parser->tags->structures[number].is_declared))
    return false;
  return (number != TAG_IGNORED && parser->tags->structures[number].tag_text != CWBC_NONE) ||
         (end[-1] == '>' && !is_markup_line(text, end));
}

static bool read_stored_tag(Parser *parser, TextRange line) {
  const Dialect *own = parser->dialect;
  Dialect as_declared = *own;
  as_declared.inferred = false;
  parser->dialect = &as_declared;
  const bool is_tag = read_declared_tag(parser, line);
  parser->dialect = own;
  parser->segment->has_tags = true;
  return is_tag;
}

/* Only the declarations at the start of the first input count. */
static void note_unheeded_declaration(Parser *parser, TextRange line) {
  const char *text = parser_text(parser, line.start);
  const char *heeded = parser->tags->declarations;
  if (is_weighty_declaration(text, parser_text(parser, line.end)) &&
      !(heeded && memmem(heeded, strlen(heeded), text, line.end - line.start))) {
    parser_note(parser, PROBLEM_UNHEEDED_DECLARATION, line);
  }
}

/* Compares two lists of names, however many blanks set the names apart. */
static bool same_names(const char *first, const char *text, const char *end) {
  for (;;) {
    first += strspn(first, " \t");
    text = skip_blanks(text, end);
    const size_t length = strcspn(first, " \t");
    if (length == 0) return text == end;
    if ((size_t)(end - text) < length || memcmp(first, text, length) != 0) return false;
    first += length;
    text += length;
    if (text < end && skip_blanks(text, end) == text) return false;
  }
}

/* Files that have been joined with cat each bring their own #vrt comment. */
static void note_other_columns(Parser *parser, TextRange line) {
  const char *first = parser->segment->input->column_comment;
  const char *end = parser_text(parser, line.end);
  const char *names =
      first ? markup_find_column_names(parser_text(parser, line.start), end, &end) : NULL;
  if (names && !same_names(first, names, end)) parser_note(parser, PROBLEM_OTHER_COLUMNS, line);
}

static void apply_markup(Parser *parser, TextRange line, const Markup *item) {
  static const TagEventKind EVENTS[] = {
      [MARKUP_START] = EVENT_START, [MARKUP_LONE] = EVENT_LONE, [MARKUP_END] = EVENT_END};
  if (item->kind == MARKUP_COMMENT) {
    note_unheeded_declaration(parser, line);
    note_other_columns(parser, line);
    parser->parse->open_comment = item->open_comment;
    parser->parse->comment_line = parser->parse->lines;
    parser_note_extension(parser, EXTENSION_COMMENT);
    if (item->open_comment != COMMENT_NONE) parser_note_extension(parser, EXTENSION_LONG_COMMENT);
    return;
  }
  note_if_beyond_cwb(parser, item->name, item->name_end, EXTENSION_XML_NAME);
  parser->segment->has_tags = true;
  const uint32_t structure =
      parser_discover(parser, CWBC_NONE, range_of(parser, item->name, item->name_end));
  if (!parser_list(parser, structure)) return;
  parser_add_event(parser, structure, EVENTS[item->kind]);
  if (parser->dialect->numbered) parser_note_extension(parser, EXTENSION_TAG_AMONG_NUMBERED);
  if (item->name <= parser_text(parser, line.start + 2)) {
    learn_bare_tag(parser, line, item->name_end, structure, EVENTS[item->kind]);
  }
  if (item->kind == MARKUP_END) return;
  const char *end = item->attributes_end;
  read_attributes(parser, structure, skip_blanks(item->name_end, end), end);
}

static void note_token_like_markup(const Parser *parser, TextRange line) {
  const char *text = parser_text(parser, line.start);
  const char *end = parser_text(parser, line.end);
  const char *name = NULL;
  if (starts_with(text, end, "<!") || starts_with(text, end, "<?")) {
    parser_note_extension(parser, EXTENSION_TOKEN_LIKE_COMMENT);
  } else if (find_cwb_tag_name(text, end, &name)) {
    parser_note_extension(parser, EXTENSION_TOKEN_LIKE_TAG);
  }
}

bool read_markup(Parser *parser, TextRange line) {
  const char *text = parser_text(parser, line.start);
  const char *end = skip_blanks_back(text, parser_text(parser, line.end));
  if (parser->tags->declarations && is_stored_tag(parser, text, end))
    return read_stored_tag(parser, line);
  /* A spreadsheet fills up the row of a tag with empty cells. */
  while (end > text && end[-1] == parser->dialect->separator) end--;
  Markup item = markup_first(text, end);
  if (item.kind == MARKUP_SPLIT) {
    parser_note(parser, PROBLEM_SPLIT_TAG, line);
    return true;
  }
  if (item.kind == MARKUP_MIXED && parser->dialect->separator == '\t') {
    parser_note(parser, PROBLEM_MIXED_LINE, line);
    parser->excused = true;
  }
  if (item.kind >= MARKUP_TOKEN) {
    note_token_like_markup(parser, line);
    return false;
  }
  for (;; item = markup_next(item.next, end)) {
    apply_markup(parser, line, &item);
    if (item.next == end || parser->stopped) return true;
    parser_note_extension(parser, EXTENSION_SEVERAL_TAGS);
  }
}
