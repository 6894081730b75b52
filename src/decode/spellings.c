#include "decode/spellings.h"

#include "input/markup.h"

void spellings_clear(Spellings *spellings) {
  array_free(spellings->cells);
  buffer_clear(&spellings->long_texts);
}

/* The encoder drops one byte order mark at the start of a line, and all CRs at its end. */
static void spell_for_encoder(Buffer *out, const Plan *plan, size_t column, const char *type) {
  if (column == 0 && charset_is_utf8(plan->charset) && g_str_has_prefix(type, BYTE_ORDER_MARK)) {
    put_text(out, BYTE_ORDER_MARK);
  }
  put_escaped(out, type, plan->field_escape);
  if (column + 1 == plan->columns->len && g_str_has_suffix(type, "\r")) put_text(out, "\t");
}

/* It is written after the long ones, and stays there only if it is long itself. */
static void spell(Spellings *spellings, Spelling *cell, const Plan *plan, size_t column,
                  const char *type) {
  Buffer *texts = &spellings->long_texts;
  const size_t start = texts->size;
  if (plan->options.form == CWBC_FORM_ROUND_TRIP) {
    spell_for_encoder(texts, plan, column, type);
  } else {
    put_escaped(texts, type, plan->field_escape);
  }
  if (texts->failed) return;
  const size_t size = texts->size - start;
  spellings->longest = MAX(spellings->longest, size);
  if (size <= SHORT_SPELLING) {
    memcpy(cell->inside.text, texts->data + start, size);
    cell->inside.size = (uint8_t)size;
    texts->size = start;
  } else {
    cell->inside.size = LONG_SPELLING;
    cell->outside.start = start;
    cell->outside.size = size;
  }
}

bool spellings_make(Spellings *spellings, const Plan *plan, size_t column, const uint32_t *ids,
                    size_t count, GError **error) {
  if (count > spellings->room) {
    array_free(spellings->cells);
    spellings->cells = array_new(count, sizeof(Spelling), error);
    spellings->room = spellings->cells ? count : 0;
    if (!spellings->cells) return false;
  }
  spellings->long_texts.size = spellings->longest = 0;
  const Lexicon *lexicon = column_lexicon(PLAN_COLUMN(plan, column)->column);
  for (uint32_t i = 0; i < count; i++) {
    spell(spellings, &spellings->cells[i], plan, column, lexicon_string(lexicon, ids ? ids[i] : i));
  }
  return buffer_check(&spellings->long_texts, error);
}
