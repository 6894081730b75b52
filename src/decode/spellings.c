#include "decode/spellings.h"

void spellings_clear(Spellings *spellings) {
  buffer_clear(&spellings->bytes);
  buffer_clear(&spellings->starts);
}

void spellings_restart(Spellings *spellings) {
  spellings->bytes.size = spellings->starts.size = spellings->longest = 0;
  BUFFER_PUSH(&spellings->starts, spellings->bytes.size);
}

void spellings_cut(Spellings *spellings) {
  Buffer *starts = &spellings->starts;
  if (starts->failed) return;
  const size_t start = BUFFER_ITEMS(starts, size_t)[BUFFER_COUNT(starts, size_t) - 1];
  spellings->longest = MAX(spellings->longest, spellings->bytes.size - start);
  BUFFER_PUSH(starts, spellings->bytes.size);
}

bool spellings_finish(Spellings *spellings, GError **error) {
  static const char PADDING[SHORT_COPY];
  buffer_append(&spellings->bytes, PADDING, sizeof PADDING);
  return buffer_check(&spellings->bytes, error) && buffer_check(&spellings->starts, error);
}

/* The encoder drops one byte order mark at the start of a line, and all CRs at its end. */
static void spell_for_encoder(Buffer *out, const Plan *plan, size_t column, const char *type) {
  static const char MARK[] = "\xEF\xBB\xBF";
  if (column == 0 && charset_is_utf8(plan->charset) && g_str_has_prefix(type, MARK)) {
    put_text(out, MARK);
  }
  put_escaped(out, type, plan->field_escape);
  if (column + 1 == plan->columns->len && g_str_has_suffix(type, "\r")) put_text(out, "\t");
}

void spell_type(Spellings *spellings, const Plan *plan, size_t column, uint32_t id) {
  const char *type = lexicon_string(column_lexicon(PLAN_COLUMN(plan, column)->column), id);
  if (plan->options.form == CWBC_FORM_ROUND_TRIP) {
    spell_for_encoder(&spellings->bytes, plan, column, type);
  } else {
    put_escaped(&spellings->bytes, type, plan->field_escape);
  }
  spellings_cut(spellings);
}
