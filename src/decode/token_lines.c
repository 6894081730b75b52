/* In every form, a token's line is its values with fixed text around them, the glue. The glue is
 * put together in advance, so that one loop, which only copies, serves all forms. */
#include "decode/token_lines.h"

#include "format/huffman.h"

typedef struct {
  const char *before_number, *after_number;
  size_t number_width;
  const char *without_number;
  const char *before_name, *after_name; /* NULL where columns go unnamed */
  const char *after_value, *between_values, *end;
} LineStyle;

static const LineStyle STYLES[] = {
    [CWBC_FORM_STANDARD] = {"", ": ", 8, "", "", "=", "\t", "", "\n"},
    [CWBC_FORM_COMPACT] = {"", "\t", 0, "", NULL, NULL, "", "\t", "\n"},
    [CWBC_FORM_HORIZONTAL] = {NULL, NULL, 0, "", NULL, NULL, "", "/", " "},
    [CWBC_FORM_LISP] = {"(", " ", 0, "(", "(", " \"", "\")", "", ")\n"},
    [CWBC_FORM_XML] = {"<token cpos=\"", "\">", 0, "<token>", " <attr name=\"", "\">", "</attr>",
                       "", " </token>\n"},
    [CWBC_FORM_ROUND_TRIP] = {NULL, NULL, 0, "", NULL, NULL, "", "\t", "\n"},
};

enum {
  LOOKAHEAD = 12, /* tokens between fetching a type's spelling and using it */
  GLUE_STEP = 16, /* bytes of glue that are copied at once */
};

/* A stretch of the glue. */
typedef struct {
  size_t start, size;
} Glue;

/* All that the loop needs of a column. */
typedef struct {
  const uint32_t *ids; /* of the window: numbers of cells */
  const Spelling *cells;
  const Spellings *spellings;
  Glue after;
} Field;

struct TokenLines {
  const Plan *plan;
  const LineStyle *style;
  bool numbered;
  Field *fields;
  Spellings *own; /* one set a column, for the tokens of the window */
  Buffer glue;
  Glue before_number, before_values;
  uint32_t window_first, window_end;
  Buffer ids;
  size_t longest_values; /* of each column, added up */
};

TokenLines *token_lines_new(const Plan *plan) {
  const LineStyle *style = &STYLES[plan->options.form];
  TokenLines *lines = g_new(TokenLines, 1);
  *lines = (TokenLines){.plan = plan,
                        .style = style,
                        .numbered = plan->options.numbers && style->before_number,
                        .fields = g_new0(Field, plan->columns->len),
                        .own = g_new0(Spellings, plan->columns->len)};
  return lines;
}

void token_lines_free(TokenLines *lines) {
  if (!lines) return;
  for (size_t i = 0; i < lines->plan->columns->len; i++) spellings_clear(&lines->own[i]);
  buffer_clear(&lines->glue);
  buffer_clear(&lines->ids);
  g_free(lines->own);
  g_free(lines->fields);
  g_free(lines);
}

/* ---- The window of ids ---- */

static bool load_column(TokenLines *lines, size_t column, const Spellings *types, GError **error) {
  const uint32_t count = lines->window_end - lines->window_first;
  uint32_t *ids = BUFFER_ITEMS(&lines->ids, uint32_t) + column * count;
  const TokenStream stream = column_token_stream(PLAN_COLUMN(lines->plan, column)->column);
  if (!stream.read(stream.data, lines->window_first, count, ids, error)) return false;
  Spellings *own = &lines->own[column];
  if (!types) {
    if (!spellings_make(own, lines->plan, column, ids, count, error)) return false;
    for (uint32_t i = 0; i < count; i++) ids[i] = i;
  }
  const Spellings *spellings = types ? types : own;
  Field *field = &lines->fields[column];
  *field = (Field){ids, spellings->cells, spellings, field->after};
  lines->longest_values += spellings->longest;
  return true;
}

/* Compressed blocks are decoded whole anyway, and the next match is often in the same one. */
bool token_lines_load(TokenLines *lines, CwbcRange range, const Spellings *const *types,
                      GError **error) {
  if (range.first >= lines->window_first && range.last < lines->window_end) return true;
  const size_t columns = lines->plan->columns->len;
  lines->window_first = range.first - range.first % HUFFMAN_BLOCK;
  lines->window_end = MIN((range.last | (HUFFMAN_BLOCK - 1)) + 1, lines->plan->tokens);
  lines->longest_values = 0;
  const size_t count = lines->window_end - lines->window_first;
  if (!buffer_reserve(&lines->ids, columns * count * sizeof(uint32_t))) return fail_memory(error);
  for (size_t column = 0; column < columns; column++) {
    if (!load_column(lines, column, types[column], error)) return false;
  }
  return true;
}

/* ---- The glue ---- */

static void put_standard_mention(Buffer *out, const Cursor *cursor) {
  if (cursor->track->alignment) {
    put_range(out, "", cursor->range, "-");
    put_text(out, "==>");
    put_text(out, cursor->track->element);
    put_range(out, ":", cursor->target, "-");
  } else {
    put_text(out, "<");
    put_text(out, cursor->track->element);
    put_range(out, ">:", cursor->range, "-");
  }
  put_text(out, "\t");
}

static void put_lisp_mention(Buffer *out, const Cursor *cursor) {
  if (cursor->track->alignment) {
    put_range(out, "(ALG ", cursor->range, " ");
    put_range(out, " ", cursor->target, " ");
  } else {
    put_text(out, "(STRUC ");
    put_text(out, cursor->track->element);
    put_range(out, " ", cursor->range, " ");
  }
  put_text(out, ")");
}

/* Names the regions around `position` whose tracks were declared after so many columns. */
static void put_mentions(Buffer *out, const Plan *plan, const Cursor *cursors, size_t columns,
                         uint32_t position) {
  const bool is_lisp = plan->options.form == CWBC_FORM_LISP;
  for (size_t i = 0; i < plan->tracks->len; i++) {
    const Cursor *cursor = &cursors[i];
    if (cursor->track->kind == TRACK_BLANK_LINES || cursor->track->columns_before != columns ||
        cursor->range.first > position) {
      continue;
    }
    (is_lisp ? put_lisp_mention : put_standard_mention)(out, cursor);
  }
}

/* Ends the stretch that is being put, and begins the next. */
static Glue *cut_glue(const Buffer *glue, Glue *ended, Glue *next) {
  ended->size = glue->size - ended->start;
  next->start = glue->size;
  return next;
}

static bool make_glue(TokenLines *lines, const Cursor *cursors, uint32_t position, GError **error) {
  static const char PADDING[GLUE_STEP];
  const Plan *plan = lines->plan;
  const LineStyle *style = lines->style;
  Buffer *out = &lines->glue;
  out->size = 0;
  put_text(out, lines->numbered ? style->before_number : "");
  Glue *stretch = cut_glue(out, &lines->before_number, &lines->before_values);
  put_text(out, lines->numbered ? style->after_number : style->without_number);
  for (size_t column = 0;; column++) {
    if (!plan_has_tags(plan)) put_mentions(out, plan, cursors, column, position);
    if (column == plan->columns->len) break;
    if (column > 0) put_text(out, style->between_values);
    if (style->before_name) {
      put_text(out, style->before_name);
      put_name(out, plan, PLAN_COLUMN(plan, column)->name);
      put_text(out, style->after_name);
    }
    stretch = cut_glue(out, stretch, &lines->fields[column].after);
    put_text(out, style->after_value);
  }
  put_text(out, style->end);
  stretch->size = out->size - stretch->start;
  buffer_append(out, PADDING, sizeof PADDING);
  return buffer_check(out, error);
}

/* ---- The lines ---- */

/* The sizes repeat with each line, so the loop is predicted well. */
ALWAYS_INLINE char *write_glue(char *to, const char *glue, Glue stretch) {
  const char *from = glue + stretch.start;
  memcpy(to, from, GLUE_STEP);
  for (size_t done = GLUE_STEP; G_UNLIKELY(done < stretch.size); done += GLUE_STEP) {
    memcpy(to + done, from + done, GLUE_STEP);
  }
  return to + stretch.size;
}

static char *write_line_start(const TokenLines *lines, char *to, uint32_t position) {
  if (lines->numbered) {
    to = write_glue(to, lines->glue.data, lines->before_number);
    to = write_number(to, position, lines->style->number_width);
  }
  return write_glue(to, lines->glue.data, lines->before_values);
}

bool token_lines_put(TokenLines *lines, Buffer *out, CwbcRange run, const Cursor *cursors,
                     GError **error) {
  const bool has_glue = lines->glue.size > 0 && plan_has_tags(lines->plan);
  if (!has_glue && !make_glue(lines, cursors, run.first, error)) return false;
  const char *glue = lines->glue.data;
  const Field *fields = lines->fields;
  const Field *fields_end = fields + lines->plan->columns->len;
  const bool has_start = lines->before_values.size > 0;
  const size_t room = NUMBER_ROOM + lines->glue.size + lines->longest_values + sizeof(Spelling);
  const size_t window_last = lines->window_end - 1 - lines->window_first;
  for (uint32_t position = run.first; position <= run.last; position++) {
    if (!buffer_reserve(out, room)) return fail_memory(error);
    const size_t index = position - lines->window_first;
    const size_t ahead = MIN(index + LOOKAHEAD, window_last);
    char *const start = out->data;
    char *to = start + out->size;
    if (has_start) to = write_line_start(lines, to, position);
    for (const Field *field = fields; field < fields_end; field++) {
      const Glue after = field->after;
      __builtin_prefetch(&field->cells[field->ids[ahead]]);
      to = write_spelling(to, field->spellings, &field->cells[field->ids[index]]);
      to = write_glue(to, glue, after);
    }
    out->size = (size_t)(to - start);
  }
  return true;
}
