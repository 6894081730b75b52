#include "decode/spellings.h"

#include "input/markup.h"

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

/* It is written after the long ones, and stays there only if it is long itself. */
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
