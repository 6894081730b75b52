/* In every form, a token's line is its values with fixed text around them. In the Lisp form:
 *
 *     fixed     value   fixed       value   fixed
 *     ((word "  owls    ")(pos "    NNS     "))\n
 *
 * The fixed text is put together in advance, and the values come from tables of escaped types. So
 * one loop, which only copies, serves all forms. Where a line names the ranges around its token,
 * they are part of the fixed text, which is then made anew for each run. */
#include "decode/token_lines.h"

#include "format/huffman.h"
#include "input/markup.h"

/* ---- Printed types ---- */

void printed_types_clear(PrintedTypes *types) {
  array_free(types->cells);
  buffer_clear(&types->long_texts);
}

/* The encoder drops one byte order mark at the start of a line, and all CRs at its end. */
static void put_type_for_encoder(Buffer *out, const Printout *printout, size_t column,
                                 const char *type) {
  if (column == 0 && charset_is_utf8(printout->charset) &&
      g_str_has_prefix(type, BYTE_ORDER_MARK)) {
    put_text(out, BYTE_ORDER_MARK);
  }
  put_escaped(out, type, printout->field_escape);
  if (column + 1 == printout->columns->len && g_str_has_suffix(type, "\r")) put_text(out, "\t");
}

/* The text is first written to the end of `long_texts`, and stays there only if it is long. */
static void fill_cell(PrintedTypes *types, PrintedType *cell, const Printout *printout,
                      size_t column, const char *type) {
  Buffer *texts = &types->long_texts;
  const size_t start = texts->size;
  if (printout->options.form == CWBC_FORM_ROUND_TRIP) {
    put_type_for_encoder(texts, printout, column, type);
  } else {
    put_escaped(texts, type, printout->field_escape);
  }
  if (texts->failed) return;
  const size_t size = texts->size - start;
  types->longest = MAX(types->longest, size);
  if (size <= CELL_TEXT_SIZE) {
    memcpy(cell->inside.text, texts->data + start, size);
    cell->inside.size = (uint8_t)size;
    texts->size = start;
  } else {
    cell->inside.size = TEXT_IS_OUTSIDE;
    cell->outside.start = start;
    cell->outside.size = size;
  }
}

bool printed_types_make(PrintedTypes *types, const Printout *printout, size_t column,
                        const uint32_t *ids, size_t count, GError **error) {
  if (count > types->room) {
    array_free(types->cells);
    types->cells = array_new(count, sizeof(PrintedType), error);
    types->room = types->cells ? count : 0;
    if (!types->cells) return false;
  }
  types->long_texts.size = types->longest = 0;
  const Lexicon *lexicon = column_lexicon(SHOWN_COLUMN(printout, column)->column);
  for (uint32_t i = 0; i < count; i++) {
    fill_cell(types, &types->cells[i], printout, column, lexicon_string(lexicon, ids ? ids[i] : i));
  }
  return buffer_check(&types->long_texts, error);
}

/* ---- The printer of lines ---- */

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
  LOOKAHEAD = 12,       /* tokens between prefetching a cell and copying it */
  FIXED_TEXT_STEP = 16, /* bytes of fixed text that are copied at once */
};

/* A slice of the buffer that holds all fixed text of a line. */
typedef struct {
  size_t start, size;
} FixedText;

/* All that the loop needs of a column. */
typedef struct {
  const uint32_t *ids; /* for each token of the window, the number of its cell */
  const PrintedType *cells;
  const PrintedTypes *types;
  FixedText after;
} LoadedColumn;

struct TokenLines {
  const Printout *printout;
  const LineStyle *style;
  bool numbered;
  LoadedColumn *columns;
  PrintedTypes *window_types; /* for each column without a table: its window's tokens */
  Buffer fixed;
  FixedText before_number, before_values;
  uint32_t window_first, window_end;
  Buffer ids;
  size_t longest_values; /* the sum of the longest value of each column */
};

TokenLines *token_lines_new(const Printout *printout) {
  const LineStyle *style = &STYLES[printout->options.form];
  TokenLines *lines = g_new(TokenLines, 1);
  *lines = (TokenLines){.printout = printout,
                        .style = style,
                        .numbered = printout->options.numbers && style->before_number,
                        .columns = g_new0(LoadedColumn, printout->columns->len),
                        .window_types = g_new0(PrintedTypes, printout->columns->len)};
  return lines;
}

void token_lines_free(TokenLines *lines) {
  for (size_t i = 0; i < lines->printout->columns->len; i++)
    printed_types_clear(&lines->window_types[i]);
  buffer_clear(&lines->fixed);
  buffer_clear(&lines->ids);
  g_free(lines->window_types);
  g_free(lines->columns);
  g_free(lines);
}

/* ---- The window of ids ---- */

static bool load_column(TokenLines *lines, size_t column, const PrintedTypes *types,
                        GError **error) {
  const uint32_t count = lines->window_end - lines->window_first;
  uint32_t *ids = BUFFER_ITEMS(&lines->ids, uint32_t) + column * count;
  const TokenStream stream = column_token_stream(SHOWN_COLUMN(lines->printout, column)->column);
  if (!stream.read(stream.data, lines->window_first, count, ids, error)) return false;
  PrintedTypes *window_types = &lines->window_types[column];
  if (!types) {
    if (!printed_types_make(window_types, lines->printout, column, ids, count, error)) return false;
    for (uint32_t i = 0; i < count; i++) ids[i] = i;
  }
  const PrintedTypes *printed = types ? types : window_types;
  LoadedColumn *loaded = &lines->columns[column];
  *loaded = (LoadedColumn){ids, printed->cells, printed, loaded->after};
  lines->longest_values += printed->longest;
  return true;
}

/* The window is widened to whole compressed blocks: they are decoded whole anyway, and the next
 * match is often in the same one. */
bool token_lines_load(TokenLines *lines, CwbcRange range, const PrintedTypes *const *types,
                      GError **error) {
  if (range.first >= lines->window_first && range.last < lines->window_end) return true;
  const size_t columns = lines->printout->columns->len;
  lines->window_first = range.first - range.first % HUFFMAN_BLOCK;
  lines->window_end = MIN((range.last | (HUFFMAN_BLOCK - 1)) + 1, lines->printout->tokens);
  lines->longest_values = 0;
  const size_t count = lines->window_end - lines->window_first;
  if (!buffer_reserve(&lines->ids, columns * count * sizeof(uint32_t))) return fail_memory(error);
  for (size_t column = 0; column < columns; column++) {
    if (!load_column(lines, column, types[column], error)) return false;
  }
  return true;
}

/* ---- The fixed text ---- */

static void put_standard_range(Buffer *out, const RangeCursor *cursor) {
  if (cursor->list->alignment) {
    put_range(out, "", cursor->range, "-");
    put_text(out, "==>");
    put_text(out, cursor->list->tag);
    put_range(out, ":", cursor->target, "-");
  } else {
    put_text(out, "<");
    put_text(out, cursor->list->tag);
    put_range(out, ">:", cursor->range, "-");
  }
  put_text(out, "\t");
}

static void put_lisp_range(Buffer *out, const RangeCursor *cursor) {
  if (cursor->list->alignment) {
    put_range(out, "(ALG ", cursor->range, " ");
    put_range(out, " ", cursor->target, " ");
  } else {
    put_text(out, "(STRUC ");
    put_text(out, cursor->list->tag);
    put_range(out, " ", cursor->range, " ");
  }
  put_text(out, ")");
}

/* Names the ranges around `position` whose lists were declared just after `columns` columns. */
static void put_enclosing_ranges(Buffer *out, const Printout *printout, const RangeCursor *cursors,
                                 size_t columns, uint32_t position) {
  const bool is_lisp = printout->options.form == CWBC_FORM_LISP;
  for (size_t i = 0; i < printout->range_lists->len; i++) {
    const RangeCursor *cursor = &cursors[i];
    if (cursor->list->kind == RANGE_BEFORE_BLANK_LINE || cursor->list->columns_before != columns ||
        cursor->range.first > position) {
      continue;
    }
    (is_lisp ? put_lisp_range : put_standard_range)(out, cursor);
  }
}

/* Ends one slice at the end of the buffer, and begins the next there. */
static FixedText *cut_fixed_text(const Buffer *fixed, FixedText *ended, FixedText *next) {
  ended->size = fixed->size - ended->start;
  next->start = fixed->size;
  return next;
}

static bool make_fixed_text(TokenLines *lines, const RangeCursor *cursors, uint32_t position,
                            GError **error) {
  static const char PADDING[FIXED_TEXT_STEP];
  const Printout *printout = lines->printout;
  const LineStyle *style = lines->style;
  Buffer *out = &lines->fixed;
  out->size = 0;
  put_text(out, lines->numbered ? style->before_number : "");
  FixedText *slice = cut_fixed_text(out, &lines->before_number, &lines->before_values);
  put_text(out, lines->numbered ? style->after_number : style->without_number);
  for (size_t column = 0;; column++) {
    if (!printout_has_tags(printout))
      put_enclosing_ranges(out, printout, cursors, column, position);
    if (column == printout->columns->len) break;
    if (column > 0) put_text(out, style->between_values);
    if (style->before_name) {
      put_text(out, style->before_name);
      put_name(out, printout, SHOWN_COLUMN(printout, column)->name);
      put_text(out, style->after_name);
    }
    slice = cut_fixed_text(out, slice, &lines->columns[column].after);
    put_text(out, style->after_value);
  }
  put_text(out, style->end);
  slice->size = out->size - slice->start;
  buffer_append(out, PADDING, sizeof PADDING);
  return buffer_check(out, error);
}

/* ---- The lines ---- */

/* `to` needs room for a whole cell, and for the longest type. Returns the end. */
ALWAYS_INLINE char *write_type(char *to, const PrintedTypes *types, const PrintedType *cell) {
  const size_t size = cell->inside.size;
  if (G_UNLIKELY(size == TEXT_IS_OUTSIDE)) {
    return mempcpy(to, types->long_texts.data + cell->outside.start, cell->outside.size);
  }
  memcpy(to, cell, sizeof *cell);
  return to + size;
}

/* Copies whole steps, for which the buffer is padded. The sizes repeat with each line, so the
 * loop is predicted well. */
ALWAYS_INLINE char *write_fixed_text(char *to, const char *fixed, FixedText slice) {
  const char *from = fixed + slice.start;
  memcpy(to, from, FIXED_TEXT_STEP);
  for (size_t done = FIXED_TEXT_STEP; G_UNLIKELY(done < slice.size); done += FIXED_TEXT_STEP) {
    memcpy(to + done, from + done, FIXED_TEXT_STEP);
  }
  return to + slice.size;
}

static char *write_line_start(const TokenLines *lines, char *to, uint32_t position) {
  if (lines->numbered) {
    to = write_fixed_text(to, lines->fixed.data, lines->before_number);
    to = write_number(to, position, lines->style->number_width);
  }
  return write_fixed_text(to, lines->fixed.data, lines->before_values);
}

bool token_lines_put(TokenLines *lines, Buffer *out, CwbcRange run, const RangeCursor *cursors,
                     GError **error) {
  const bool has_fixed_text = lines->fixed.size > 0 && printout_has_tags(lines->printout);
  if (!has_fixed_text && !make_fixed_text(lines, cursors, run.first, error)) return false;
  const char *fixed = lines->fixed.data;
  const LoadedColumn *columns = lines->columns;
  const LoadedColumn *columns_end = columns + lines->printout->columns->len;
  const bool has_start = lines->before_values.size > 0;
  const size_t room = NUMBER_ROOM + lines->fixed.size + lines->longest_values + sizeof(PrintedType);
  const size_t window_last = lines->window_end - 1 - lines->window_first;
  for (uint32_t position = run.first; position <= run.last; position++) {
    if (!buffer_reserve(out, room)) return fail_memory(error);
    const size_t index = position - lines->window_first;
    const size_t ahead = MIN(index + LOOKAHEAD, window_last);
    char *const start = out->data;
    char *to = start + out->size;
    if (has_start) to = write_line_start(lines, to, position);
    for (const LoadedColumn *loaded = columns; loaded < columns_end; loaded++) {
      const FixedText after = loaded->after;
      __builtin_prefetch(&loaded->cells[loaded->ids[ahead]]);
      to = write_type(to, loaded->types, &loaded->cells[loaded->ids[index]]);
      to = write_fixed_text(to, fixed, after);
    }
    out->size = (size_t)(to - start);
  }
  return true;
}
