/* Numbers, messages and the corpus's size, for the readers of tables of corpus positions. */
#include "edit/position_table.h"

#include <string.h>

#include "verify/word_sample.h"

bool position_table_read_number(const char **text, int32_t *number) {
  const char *at = *text;
  while (*at == ' ') at++;
  const bool negative = *at == '-';
  if (negative || *at == '+') at++;
  if (!g_ascii_isdigit(*at)) return false;
  int64_t value = 0;
  for (; g_ascii_isdigit(*at); at++) {
    value = 10 * value + (*at - '0');
    if (value >= INT32_MAX) return false;
  }
  if (*at == '.') at += 1 + strspn(at + 1, "0");
  if (*at && !g_ascii_isspace(*at)) return false;
  while (*at == ' ') at++;
  *number = (int32_t)(negative ? -value : value);
  *text = at;
  return true;
}

char *position_table_show_line(const char *line) {
  if (!line[strspn(line, " \t")]) return g_strdup("an empty line");
  g_autofree char *start = excerpt(line, strlen(line));
  return g_strconcat("'", start, "'", NULL);
}

bool position_table_corpus_size(const RegistryEntry *entry, uint32_t *tokens, GError **error) {
  g_autoptr(CwbcColumn) column = open_words(entry, error);
  if (column) *tokens = cwbc_column_tokens(column);
  return column != NULL;
}

bool position_table_report(CwbcWriteFunc write, void *data, GError **error, const char *format,
                           ...) {
  if (!write) return true;
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  return write(text, strlen(text), data, error);
}
