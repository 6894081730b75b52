/* Parses a block. Nearly every line is a regular row: a token with the right number of
 * tab-separated fields. One tight loop takes those straight from the scanner's list of tabs and
 * line ends. Any other line takes the slow path, read_line(), which goes through all the rules. */
#include "input/parser.h"
#include "input/scan.h"
#include "input/table_rows.h"

void parse_clear(Parse *parse) {
  buffer_clear(&parse->cells);
  buffer_clear(&parse->row_lines);
  for (size_t i = 0; i < TAG_TABLE_ROOM; i++) {
    if (parse->events[i].data) buffer_clear(&parse->events[i]);
    if (parse->values[i].fields.data) buffer_clear(&parse->values[i].fields);
    if (parse->values[i].owners.data) buffer_clear(&parse->values[i].owners);
  }
}

void parse_scratch_clear(ParseScratch *scratch) {
  buffer_clear(&scratch->ends);
  buffer_clear(&scratch->line);
}

/* ---- Any line ---- */

/* Returns the byte after the digits at the start of a line that ends in LF. */
static inline const char *skip_digits(const char *text) {
  while ((uint8_t)(*text - '0') < 10) text++;
  return text;
}

static bool is_empty(const Parser *parser, TextRange range) {
  const char *end = parser_text(parser, range.end);
  return skip_blanks(parser_text(parser, range.start), end) == end;
}

static void add_row(Parser *parser, TextRange line) {
  Parse *parse = parser->parse;
  const Dialect *dialect = parser->dialect;
  if (dialect->width == 0) {
    parser_note(parser, PROBLEM_UNEXPECTED_TOKEN, line);
    return;
  }
  Slice *cell = BUFFER_ITEMS(&parse->cells, Slice) + parse->rows;
  size_t at = line.start;
  bool is_short = false;
  for (size_t field = 0; field < dialect->width; field++, cell += parse->stride) {
    is_short = at > line.end;
    const size_t start = MIN(at, line.end);
    const char *tab = memchr(parser_text(parser, start), '\t', line.end - start);
    const size_t end = tab ? (size_t)(tab - parser_text(parser, 0)) : line.end;
    *cell = (Slice){(uint32_t)start, (uint32_t)(end - start)};
    at = end + 1;
  }
  BUFFER_ITEMS(&parse->row_lines, uint32_t)[parse->rows++] = parse->lines;
  const TextRange surplus = {at, line.end};
  const bool is_long = at <= line.end && parser_check(parser, surplus) &&
                       !(dialect->inferred && is_empty(parser, surplus));
  if (parser->excused || dialect->no_columns || !(is_short || is_long)) return;
  parser_note(parser, is_short ? PROBLEM_FEW_FIELDS : PROBLEM_MANY_FIELDS, line);
}

static void read_empty_line(Parser *parser, TextRange line) {
  const Dialect *dialect = parser->dialect;
  if (dialect->skip_empty) {
    if (dialect->implicit_regions) parser_list(parser, parser->tags->sentence);
    parser_add_event(parser, parser->tags->sentence, EVENT_BREAK);
    parser->segment->last_break = parser->parse->rows;
    return;
  }
  /* Build keeps empty lines only where decoded text has said that they are tokens. */
  if (!dialect->inferred)
    parser_note(parser, dialect->numbered ? PROBLEM_NO_NUMBER : PROBLEM_EMPTY_LINE, line);
  parser->excused = true;
  if (!parser->stopped) add_row(parser, line);
}

static void read_comment(Parser *parser, TextRange line) {
  if (!parser->dialect->read_comment) {
    parser_check(parser, line);
  } else if (parser_prepare(parser, &line)) {
    parser->dialect->read_comment(parser, line);
  }
}

/* Among numbered lines, a range such as 1-2 and an empty node such as 1.1 are no tokens. */
static void read_token_line(Parser *parser, TextRange line) {
  if (!parser->dialect->numbered) {
    add_row(parser, line);
    return;
  }
  const char *text = parser_text(parser, line.start);
  const char *end = parser_text(parser, line.end);
  const char *after = text;
  while (after < end && g_ascii_isdigit(*after)) after++;
  const bool is_range = after > text && after < end && (*after == '-' || *after == '.');
  for (after += is_range; after < end && g_ascii_isdigit(*after);) after++;
  if (after == text || after == end || *after != '\t') {
    if (parser_check(parser, line)) parser_note(parser, PROBLEM_NO_NUMBER, line);
  } else if (is_range) {
    parser_check(parser, line);
  } else {
    add_row(parser, line);
  }
}

/* Returns false if the line, which is then composed, is no tag. Composing comes first because it
 * can take the bracket away: "<" and a combining solidus are one character. */
static bool read_tag_line(Parser *parser, TextRange *line) {
  if (!parser_prepare(parser, line)) return true;
  if (*parser_text(parser, line->start) != '<') return false;
  return parser->dialect->inferred ? read_markup(parser, *line) : read_declared_tag(parser, *line);
}

static void read_table_row(Parser *parser, TextRange line) {
  const Dialect *dialect = parser->dialect;
  const bool starts_quoted = *parser_text(parser, line.start) == '"';
  Buffer *row = &parser->scratch->line;
  row->size = 0;
  if (!table_row_to_tabs(dialect->separator, dialect->quoted, parser_text(parser, line.start),
                         parser_text(parser, line.end), row)) {
    parser_note(parser, PROBLEM_OPEN_QUOTE, line);
    return;
  }
  const bool is_csv = dialect->quoted && !is_blank(dialect->separator);
  line = is_csv ? parser_append_literal(parser, row->data, row->size)
                : parser_append(parser, row->data, row->size);
  if (parser->stopped) return;
  if (is_empty(parser, line)) {
    read_empty_line(parser, line);
  } else if (!starts_quoted || *parser_text(parser, line.start) != '<' ||
             !read_tag_line(parser, &line)) {
    read_token_line(parser, line);
  }
}

/* Drops what does not count at both ends of a line. */
static TextRange trim_line(const Parser *parser, TextRange line) {
  const Dialect *dialect = parser->dialect;
  const char *base = parser_text(parser, 0);
  const char *text = base + line.start;
  const char *end = base + line.end;
  if (charset_is_utf8(dialect->charset) && starts_with(text, end, BYTE_ORDER_MARK)) text += 3;
  while (end > text && end[-1] == '\r') end--;
  while (dialect->strip_blanks && text < end && *text == ' ') text++;
  if (dialect->inferred && dialect->strip_blanks && text < end && is_blank(*text)) {
    /* XML may be indented with tabs. Before anything else, they end empty fields. */
    const char *first = skip_blanks(text, end);
    if (first == end || (*first == '<' && is_markup_line(first, end))) {
      parser_note_extension(parser, EXTENSION_INDENT);
      text = first;
    }
  }
  return (TextRange){(size_t)(text - base), (size_t)(end - base)};
}

/* Returns false if the open comment takes the whole line. */
static bool leave_comment(Parser *parser, TextRange *line) {
  if (!parser_check(parser, *line)) return false;
  const char *end = parser_text(parser, line->end);
  const char *rest =
      comment_skip(&parser->parse->open_comment, parser_text(parser, line->start), end);
  line->start = line->end - (size_t)(end - skip_blanks(rest, end));
  return line->start < line->end;
}

static bool is_header(const Parser *parser, TextRange line) {
  const char *header = parser->segment->input->header;
  return header && strlen(header) == line.end - line.start &&
         memcmp(header, parser_text(parser, line.start), line.end - line.start) == 0;
}

static void read_line(Parser *parser, TextRange line) {
  const Dialect *dialect = parser->dialect;
  parser->excused = false;
  line = trim_line(parser, line);
  if (parser->parse->open_comment != COMMENT_NONE && !leave_comment(parser, &line)) return;
  if (line.start == line.end) {
    read_empty_line(parser, line);
  } else if (is_header(parser, line) ||
             (*parser_text(parser, line.start) == '<' && read_tag_line(parser, &line))) {
    return;
  } else if (dialect->numbered && *parser_text(parser, line.start) == '#') {
    read_comment(parser, line);
  } else if (dialect->separator != '\t' || dialect->quoted) {
    read_table_row(parser, line);
  } else {
    read_token_line(parser, line);
  }
}

/* ---- Regular lines ---- */

typedef struct {
  size_t at;            /* the start of the next line */
  const uint32_t *ends; /* the scanner's offsets, from that line's on */
} ScanPosition;

/* Leaves to the slow path a line that starts with a byte up to 0x20, with "<", with a byte order
 * mark, or as the header does; and a numbered one unless a tab follows its digits. */
ALWAYS_INLINE bool starts_as_token(const char *text, bool numbered, uint32_t header_start) {
  if (numbered) return (uint8_t)(*text - '0') < 10 && *skip_digits(text) == '\t';
  const uint32_t start = load_le32(text);
  return (uint8_t)start > ' ' && (uint8_t)start != '<' && (start & 0xFFFFFF) != 0xBFBBEF &&
         start != header_start;
}

/* Stores the line's fields, and moves the position past it if it has just `width` of them. */
ALWAYS_INLINE bool take_regular_row(const char *text, ScanPosition *position, Slice *cell,
                                    size_t stride, size_t width) {
  uint32_t start = (uint32_t)position->at;
  const uint32_t *ends = position->ends;
  for (const uint32_t *last = ends + width - 1; ends < last; ends++, cell += stride) {
    if (G_UNLIKELY(text[*ends] != '\t')) return false;
    *cell = (Slice){start, *ends - start};
    start = *ends + 1;
  }
  const uint32_t line_end = *ends;
  const uint32_t end = line_end - (text[line_end - 1] == '\r');
  if (G_UNLIKELY(text[line_end] != '\n' || text[end - 1] == '\r')) return false;
  *cell = (Slice){start, end - start};
  *position = (ScanPosition){line_end + 1, ends + 1};
  return true;
}

ALWAYS_INLINE void take_regular_rows(Parser *parser, ScanPosition *next, size_t end,
                                     bool numbered) {
  Parse *parse = parser->parse;
  const char *text = parser->text->data;
  const size_t width = parser->dialect->width;
  const size_t stride = parse->stride;
  Slice *cells = BUFFER_ITEMS(&parse->cells, Slice);
  uint32_t *row_lines = BUFFER_ITEMS(&parse->row_lines, uint32_t);
  const char *header = parser->segment->input->header;
  const uint32_t header_start = header ? load_le32(header) : 0;
  ScanPosition position = *next;
  uint32_t row = parse->rows;
  uint32_t line = parse->lines;
  while (position.at < end && starts_as_token(text + position.at, numbered, header_start) &&
         take_regular_row(text, &position, cells + row, stride, width)) {
    row_lines[row++] = line++;
  }
  parse->rows = row;
  parse->lines = line;
  *next = position;
}

/* Takes a line such as "</s>" that this worker has parsed before. */
static inline bool take_cached_tag(Parser *parser, TextRange line) {
  const char *text = parser_text(parser, line.start);
  if (*text != '<' || parser->parse->open_comment != COMMENT_NONE) return false;
  const size_t length = line.end - line.start - (*parser_text(parser, line.end - 1) == '\r');
  const CachedTag *cached = &parser->scratch->bare_tags[cached_tag_slot(text, length)];
  if (cached->length != length || !cached_tag_begins(cached, text, length)) return false;
  parser->segment->has_tags |= parser->dialect->inferred;
  parser_add_event(parser, cached->number, cached->kind);
  return true;
}

/* ---- A block ---- */

static void start_input(Parser *parser) {
  const TagTable *tags = parser->tags;
  Parse *parse = parser->parse;
  if (parse->open_comment != COMMENT_NONE) {
    parse->comment_spans_inputs = parser->stopped = true;
    return;
  }
  if (!parser->dialect->inferred) return;
  parser_add_event(parser, tags->sentence, EVENT_INPUT);
  if (!parser->dialect->implicit_regions) return;
  parser_add_event(parser, tags->paragraph, EVENT_STOP);
  parser_add_event(parser, tags->document, EVENT_STOP);
}

/* The start of the segment's first line that has a NUL or is too long, or else its end. */
static size_t find_unreadable(const Parser *parser, Problem *problem) {
  char *text = parser->text->data;
  const size_t start = parser->segment->start;
  size_t end = parser->segment->end;
  for (char *nul = text + start; (nul = memchr(nul, '\0', (size_t)(text + end - nul))) != NULL;) {
    if (parser->dialect->clean) {
      *nul = '?';
      continue;
    }
    const char *before = memrchr(text + start, '\n', (size_t)(nul - text) - start);
    end = before ? (size_t)(before + 1 - text) : start;
    *problem = PROBLEM_NUL;
    break;
  }
  for (size_t at = start; end - at > LIMIT_LINE;) {
    const size_t line_end = (size_t)((char *)memchr(text + at, '\n', end - at) - text);
    if (line_end - at > LIMIT_LINE + (size_t)(line_end > at && text[line_end - 1] == '\r')) {
      *problem = PROBLEM_LONG_LINE;
      return at;
    }
    at = line_end + 1;
  }
  return end;
}

static void read_segment(Parser *parser, ScanPosition *position) {
  const Dialect *dialect = parser->dialect;
  const bool has_regular_rows =
      dialect->separator == '\t' && !dialect->quoted && dialect->width > 0;
  Problem problem = PROBLEM_COUNT;
  const size_t end = find_unreadable(parser, &problem);
  while (!parser->stopped) {
    if (has_regular_rows && parser->parse->open_comment == COMMENT_NONE) {
      if (dialect->numbered) take_regular_rows(parser, position, end, true);
      if (!dialect->numbered) take_regular_rows(parser, position, end, false);
    }
    if (position->at == end) break;
    while (*parser_text(parser, *position->ends) != '\n') position->ends++;
    const TextRange line = {position->at, *position->ends++};
    position->at = line.end + 1;
    if (!take_cached_tag(parser, line)) read_line(parser, line);
    parser->parse->lines++;
  }
  if (!parser->stopped && problem != PROBLEM_COUNT) parser_note(parser, problem, (TextRange){0, 0});
}

/* Moves the cells of the segment's rows to the fields that they supply. As this comes last, all the
 * rules for a line, such as that its first field is its number, see it as it is written. */
static void reorder_fields(Parse *parse, const Segment *segment) {
  const uint32_t *order = segment->input->field_order;
  const size_t width = segment->input->dialect.width;
  Slice written[LIMIT_COLUMNS];
  for (size_t row = segment->first_row; row < parse->rows; row++) {
    Slice *cells = BUFFER_ITEMS(&parse->cells, Slice) + row;
    for (size_t i = 0; i < width; i++) written[i] = cells[i * parse->stride];
    for (size_t i = 0; i < width; i++) cells[i * parse->stride] = written[order[i]];
  }
}

static void reset(Parse *parse, OpenComment open_comment) {
  for (size_t i = 0; i < parse->structures_used; i++) parse->events[i].size = 0;
  for (size_t i = 0; i < parse->attributes_used; i++) {
    parse->values[i].fields.size = parse->values[i].owners.size = 0;
  }
  parse->lines = parse->rows = parse->structures_used = parse->attributes_used = 0;
  problems_reset(&parse->problems);
  parse->open_comment = open_comment;
  parse->comment_line = CWBC_NONE;
  parse->needs_turn = parse->comment_spans_inputs = false;
}

static bool scan(Parser *parser, uint32_t width) {
  Buffer *text = parser->text;
  Buffer *ends = &parser->scratch->ends;
  Parse *parse = parser->parse;
  if (!buffer_reserve(text, SCAN_STRIDE)) return false;
  if (!buffer_reserve(ends, (text->size + SCAN_STRIDE) * sizeof(uint32_t))) return false;
  memset(text->data + text->size, 0, SCAN_STRIDE);
  const size_t lines = scan_field_ends(parser->setting->kernels, text->data, text->size,
                                       BUFFER_ITEMS(ends, uint32_t));
  /* An odd number of cache lines, so that the columns do not compete for the same sets. */
  parse->stride = (lines + 7) / 8 * 8 | 8;
  return buffer_reserve(&parse->cells, parse->stride * width * sizeof(Slice)) &&
         buffer_reserve(&parse->row_lines, lines * sizeof(uint32_t));
}

static bool alternate(const Buffer *events) {
  const TagEvent *event = BUFFER_ITEMS(events, TagEvent);
  const size_t count = BUFFER_COUNT(events, TagEvent);
  const size_t phase = count > 0 && event_kind(event->word) == EVENT_END;
  bool as_expected = true;
  for (size_t i = 0; i < count; i++) {
    as_expected &= event_kind(event[i].word) == ((i + phase) % 2 ? EVENT_END : EVENT_START);
  }
  return as_expected;
}

static bool ran_out_of_memory(const Parser *parser) {
  const Parse *parse = parser->parse;
  bool failed = parser->text->failed || parser->scratch->line.failed;
  for (size_t i = 0; i < parse->structures_used; i++) failed |= parse->events[i].failed;
  for (size_t i = 0; i < parse->attributes_used; i++) {
    failed |= parse->values[i].fields.failed || parse->values[i].owners.failed;
  }
  return failed;
}

bool parse_block(const ParseSetting *setting, ParseScratch *scratch, Block *block, Parse *parse,
                 GError **error) {
  Segment *segments = BUFFER_ITEMS(&block->segments, Segment);
  const size_t count = BUFFER_COUNT(&block->segments, Segment);
  Parser parser = {setting, setting->tags, scratch, &block->text, parse, NULL, NULL, false, false};
  block->text.size = segments[count - 1].end;
  reset(parse, setting->open_comment);
  if (!scan(&parser, block->width)) return fail_memory(error);
  ScanPosition position = {0, BUFFER_ITEMS(&scratch->ends, uint32_t)};
  for (Segment *segment = segments; segment < segments + count; segment++) {
    segment->first_line = parser.stopped ? UINT32_MAX : parse->lines;
    segment->first_row = parse->rows;
    segment->last_break = CWBC_NONE;
    segment->has_tags = false;
    parser.segment = segment;
    parser.dialect = &segment->input->dialect;
    if (!parser.stopped && segment->starts_input) start_input(&parser);
    if (!parser.stopped) read_segment(&parser, &position);
    if (segment->input->field_order) reorder_fields(parse, segment);
  }
  for (size_t i = 0; i < parse->structures_used; i++)
    parse->alternate[i] = alternate(&parse->events[i]);
  return !ran_out_of_memory(&parser) || fail_memory(error);
}
