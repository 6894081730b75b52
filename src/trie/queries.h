/* The words that a command is asked about: its arguments, or else the lines of standard input. */
#ifndef CWBC_TRIE_QUERIES_H
#define CWBC_TRIE_QUERIES_H

#include "io/lines.h"

/* Start from {0}. */
typedef struct {
  const char *const *given;
  LineReader *reader;
} Queries;

/* `given` ends with NULL, or is NULL. */
CHECKED bool queries_open(Queries *queries, const CwbcContext *context, const char *const *given,
                          GError **error);
static inline void queries_clear(Queries *queries) { line_reader_free(queries->reader); }
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Queries, queries_clear)

/* The next word, which for a line is its first field; NULL at the end. With `utf8`, one that is not
 * UTF-8 is an error. */
CHECKED bool queries_next(Queries *queries, bool utf8, const char **word, GError **error);

/* Whether asking for the next word may have to wait. */
static inline bool queries_would_wait(const Queries *queries) {
  return queries->reader && !line_reader_ready(queries->reader);
}

/* Fails, and names the reader's current line, unless `text` is UTF-8. */
CHECKED bool require_utf8(const LineReader *reader, const char *text, GError **error);

#endif
