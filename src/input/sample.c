#include "input/sample.h"

#include "base/limits.h"
#include "input/markup.h"
#include "input/table_rows.h"

static void read_column_comment(Sample *sample, const char *text, const char *end) {
  static const char LABEL[] = "positional-attributes:";
  if (sample->named_columns || sample->rows->len > 0 || !starts_with(text, end, "<!--")) return;
  text = skip_blanks(text + strlen("<!--"), end);
  if (!starts_with(text, end, "#vrt")) return;
  text = skip_blanks(text + strlen("#vrt"), end);
  if (!starts_with(text, end, LABEL)) return;
  text += strlen(LABEL);
  const char *close = memmem(text, (size_t)(end - text), "-->", 3);
  sample->named_columns = g_strstrip(g_strndup(text, (size_t)((close ? close : end) - text)));
}

/* The separator is not known yet, so a tag may be followed by the empty cells of any. */
static MarkupKind classify(const char *text, const char *end, OpenComment *open_comment) {
  while (end > text && strchr(" \t,;", end[-1])) end--;
  const Markup first = markup_first(text, end);
  for (Markup item = first; item.kind < MARKUP_TOKEN; item = markup_next(item.next, end)) {
    *open_comment = item.open_comment;
  }
  return first.kind;
}

static void take_line(Sample *sample, Row row, OpenComment *open_comment) {
  if (starts_with(row.text, row.end, BYTE_ORDER_MARK)) row.text += strlen(BYTE_ORDER_MARK);
  while (row.end > row.text && row.end[-1] == '\r') row.end--;
  if (*open_comment != COMMENT_NONE)
    row.text += comment_skip(open_comment, row.text, row.end) - row.text;
  const char *first = skip_blanks(row.text, row.end);
  if (first == row.end) return;
  const MarkupKind kind = *first == '<' ? classify(first, row.end, open_comment) : MARKUP_TOKEN;
  if (kind == MARKUP_COMMENT) read_column_comment(sample, first, row.end);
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
