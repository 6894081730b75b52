/* Takes the sample of an input, and counts what its rows are like. */
#include "input/sample.h"

#include "base/limits.h"
#include "input/decoded_text.h"
#include "input/table_rows.h"

static void read_column_comment(Sample *sample, const char *text, const char *end) {
  if (sample->named_columns || sample->rows->len > 0) return;
  const char *names = markup_find_column_names(text, end, &end);
  if (names) sample->named_columns = g_strstrip(g_strndup(names, (size_t)(end - names)));
}

static void read_declaration(Sample *sample, const Row *row) {
  const bool is_first = row->line == 1 && starts_with(row->text, row->end, FLAGS_COMMENT);
  const bool is_third =
      row->line == 3 && sample->declarations && starts_with(row->text, row->end, NOTES_COMMENT);
  if (!is_first && !is_third) return;
  g_autofree char *before = sample->declarations;
  g_autofree char *line = g_strndup(row->text, (size_t)(row->end - row->text));
  sample->declarations = g_strconcat(before ? before : "", line, "\n", NULL);
}

static void take_line(Sample *sample, Row row, OpenComment *open_comment) {
  if (starts_with(row.text, row.end, BYTE_ORDER_MARK)) row.text += strlen(BYTE_ORDER_MARK);
  while (row.end > row.text && row.end[-1] == '\r') row.end--;
  if (*open_comment != COMMENT_NONE)
    row.text += comment_skip(open_comment, row.text, row.end) - row.text;
  const char *first = skip_blanks(row.text, row.end);
  if (first == row.end) return;
  /* The separator is not known yet, so a tag may be followed by the empty cells of any. */
  const char *end = row.end;
  while (end > first + 1 && strchr(" \t,;", end[-1])) end--;
  const MarkupKind kind = markup_classify_line(first, end, open_comment);
  if (kind == MARKUP_COMMENT) {
    read_column_comment(sample, first, row.end);
    read_declaration(sample, &row);
  }
  if (kind < MARKUP_TOKEN) {
    sample->has_tags |= kind != MARKUP_COMMENT;
    sample->has_quoted_values |= memchr(first, '"', (size_t)(row.end - first)) != NULL;
    return;
  }
  row.is_mixed = kind == MARKUP_MIXED;
  row.is_split = kind == MARKUP_SPLIT;
  g_array_append_val(sample->rows, row);
}

Sample sample_take(char *head, size_t size, bool whole, size_t limit) {
  Sample sample = {.rows = g_array_new(FALSE, FALSE, sizeof(Row))};
  OpenComment open_comment = COMMENT_NONE;
  uint64_t line = 0;
  for (size_t at = 0; at < size && sample.rows->len < limit;) {
    char *end = memchr(head + at, '\n', size - at);
    if (!end && !whole) break;
    if (!end) end = head + size;
    take_line(&sample, (Row){.text = head + at, .end = end, .line = ++line}, &open_comment);
    at = (size_t)(end - head) + 1;
  }
  return sample;
}

void sample_clear(Sample *sample) {
  g_clear_pointer(&sample->rows, g_array_unref);
  g_clear_pointer(&sample->named_columns, g_free);
  g_clear_pointer(&sample->declarations, g_free);
}

GStrv row_fields(const Row *row, Separation separation) {
  g_auto(Buffer) tabbed = {0};
  if (!table_row_to_tabs(separation.separator, separation.quoted, row->text, row->end, &tabbed)) {
    return NULL;
  }
  buffer_append_byte(&tabbed, '\0');
  if (tabbed.failed) return NULL;
  GStrv fields = g_strsplit(tabbed.data, "\t", LIMIT_COLUMNS + 1);
  for (char **field = fields; *field; field++) g_strchomp(*field);
  return fields;
}

GStrv sample_column_names(const Sample *sample) {
  char *text = sample->named_columns;
  if (!text || !*text) return NULL;
  return row_fields(&(Row){.text = text, .end = text + strlen(text)}, SPACES);
}

/* ---- Counts over the rows ---- */

size_t count_filled(char *const *fields) {
  size_t count = 0;
  for (; fields && *fields; fields++) count += **fields != '\0';
  return count;
}

size_t count_words(const char *text, const char *end) {
  size_t count = 0;
  for (const char *at = text; at < end; at++) {
    count += !is_blank(*at) && (at == text || is_blank(at[-1]));
  }
  return count;
}

bool row_has_tab(const Row *row) {
  return memchr(row->text, '\t', (size_t)(row->end - row->text)) != NULL;
}

bool row_is_comment(const Row *row) { return *row->text == '#'; }

bool row_is_metadata(const Row *row) {
  return starts_with(row->text, row->end, "# sent_id") ||
         starts_with(row->text, row->end, "# text =") ||
         starts_with(row->text, row->end, "# newdoc") ||
         starts_with(row->text, row->end, "# global.columns");
}

bool cell_is_number(const char *cell) { return *cell && !cell[strspn(cell, "0123456789")]; }

bool cell_is_empty(const char *cell) { return *cell == '\0'; }

bool row_ends_as_prose(const Row *row) {
  return row->end - row->text > 2 && strchr(".!?,;:", row->end[-1]) &&
         (g_ascii_islower(row->end[-2]) || (uint8_t)row->end[-2] >= 0x80);
}

/* A table's empty rows and quoted tags say nothing about its columns. */
static bool is_filler(char *const *fields, Separation separation) {
  return separation.quoted && count_filled(fields) <= (fields[0] && fields[0][0] == '<');
}

Shape sample_shape(const Sample *sample, size_t first, Separation separation, uint32_t expected,
                   bool has_comments) {
  uint16_t counts[LIMIT_COLUMNS + 2] = {0};
  Shape shape = {0, 0, 0};
  for (size_t i = first; i < sample->rows->len; i++) {
    if (has_comments && row_is_comment(sample_row(sample, i))) continue;
    g_auto(GStrv) fields = row_fields(sample_row(sample, i), separation);
    if (fields && is_filler(fields, separation)) continue;
    const uint32_t width = fields ? g_strv_length(fields) : 0;
    shape.rows++;
    if (width == 0 || ++counts[width] < shape.agreeing) continue;
    if (counts[width] > shape.agreeing || width > shape.width) shape.width = width;
    shape.agreeing = counts[width];
  }
  if (expected > 0 && counts[expected] > 0 && 3 * (size_t)counts[expected] >= shape.rows) {
    return (Shape){expected, counts[expected], shape.rows};
  }
  return shape;
}

size_t count_rows(const Sample *sample, RowTest *test) {
  size_t count = 0;
  for (size_t i = 0; i < sample->rows->len; i++) count += test(sample_row(sample, i));
  return count;
}

bool most_rows(const Sample *sample, RowTest *test) {
  return 2 * count_rows(sample, test) > sample->rows->len;
}

bool most_cells(const Sample *sample, size_t first, Separation separation, size_t field,
                bool (*test)(const char *cell)) {
  enum { ENOUGH = 50 /* rows */ };
  size_t rows = 0;
  size_t passed = 0;
  for (size_t i = first; i < sample->rows->len && rows < ENOUGH; i++) {
    g_auto(GStrv) fields = row_fields(sample_row(sample, i), separation);
    if (!fields || is_filler(fields, separation)) continue;
    rows++;
    passed += field < g_strv_length(fields) && test(fields[field]);
  }
  return 2 * passed > rows;
}
