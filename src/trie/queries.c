#include "trie/queries.h"

#include <string.h>

#define NOT_UTF8 "'%s' is not UTF-8\nConvert it first, as with 'iconv -f latin1 -t utf8'."

bool queries_open(Queries *queries, const CwbcContext *context, const char *const *given,
                  GError **error) {
  *queries = (Queries){given, given ? NULL : line_reader_open(context, "-", NULL, error)};
  return given || queries->reader;
}

bool require_utf8(const LineReader *reader, const char *text, GError **error) {
  if (g_utf8_validate(text, -1, NULL)) return true;
  g_autofree char *shown = excerpt(text, strlen(text));
  return reader ? line_reader_fail(reader, error, NOT_UTF8, shown)
                : fail(error, CWBC_ERROR_USAGE, NOT_UTF8, shown);
}

bool queries_next(Queries *queries, bool utf8, const char **word, GError **error) {
  if (queries->reader) {
    char *line = NULL;
    if (!line_reader_next(queries->reader, &line, NULL, error)) return false;
    if (line) line[strcspn(line, "\t")] = '\0';
    *word = line;
  } else if ((*word = *queries->given)) {
    queries->given++;
    if (strpbrk(*word, "\t\n")) {
      g_autofree char *shown = excerpt(*word, strlen(*word));
      return fail(error, CWBC_ERROR_USAGE,
                  "'%s' holds a tab or a line end\nGive each word as an argument of its own.",
                  shown);
    }
  }
  return !*word || !utf8 || require_utf8(queries->reader, *word, error);
}
