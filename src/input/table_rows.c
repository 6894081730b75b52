/* Rewrites a row of CSV, or of another table, with tabs between its cells and without their
 * quotes. */
#include "input/table_rows.h"

#include "input/markup.h"

static bool ends_cell(char separator, char character) {
  return character == separator || (separator == ' ' && character == '\t');
}

static char *put(char *out, char character) {
  *out = (char)(character == '\t' ? ' ' : character);
  return out + 1;
}

/* How a quote within a quoted cell is written. */
typedef enum { QUOTES_DOUBLED, QUOTES_ESCAPED, QUOTES_NONE } Quoting;

/* Copies what is between the quotes at `text`; returns what follows them, or NULL. */
static const char *copy_quoted(char separator, Quoting quoting, const char *text, const char *end,
                               char **out) {
  for (text++; text < end; text++) {
    if (*text == '\t' && separator == '\t') return NULL;
    if (quoting == QUOTES_ESCAPED && starts_with(text, end, "\\\"")) {
      text++;
    } else if (*text == '"' && (++text == end || *text != '"')) {
      return text;
    }
    *out = put(*out, *text);
  }
  return NULL;
}

static const char *skip_spaces(const char *text, const char *end) {
  while (text < end && *text == ' ') text++;
  return text;
}

static bool copy_row(char separator, Quoting quoting, const char *text, const char *end,
                     Buffer *row) {
  if (separator == ' ') end = skip_blanks_back(text, end);
  char *out = row->data + row->size;
  for (;; text++) {
    text = separator == ' ' ? skip_blanks(text, end) : skip_spaces(text, end);
    if (quoting != QUOTES_NONE && text < end && *text == '"') {
      text = copy_quoted(separator, quoting, text, end, &out);
      if (text && separator != ' ') text = skip_spaces(text, end);
      if (!text || (text < end && !ends_cell(separator, *text))) return false;
    }
    for (; text < end && !ends_cell(separator, *text); text++) out = put(out, *text);
    if (text == end) break;
    *out++ = '\t';
  }
  row->size = (size_t)(out - row->data);
  return true;
}

/* R writes \" for a quote, which is malformed as CSV. Among tabs, quotes are never needed, so one
 * that fits neither way is text. */
bool table_row_to_tabs(char separator, bool quoted, const char *text, const char *end,
                       Buffer *row) {
  if (!buffer_reserve(row, (size_t)(end - text))) return true;
  if (quoted && (copy_row(separator, QUOTES_DOUBLED, text, end, row) ||
                 copy_row(separator, QUOTES_ESCAPED, text, end, row))) {
    return true;
  }
  return (!quoted || separator == '\t') && copy_row(separator, QUOTES_NONE, text, end, row);
}
