#include "input/shape.h"

#include "base/limits.h"
#include "input/markup.h"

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
