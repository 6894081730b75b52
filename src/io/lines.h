/* An input read line by line, for tables, word lists and queries. */
#ifndef CWBC_IO_LINES_H
#define CWBC_IO_LINES_H

#include "io/text_stream.h"

typedef struct LineReader LineReader;

CHECKED LineReader *line_reader_open(const CwbcContext *context, const char *name,
                                     const TextStreamOptions *options, GError **error);
void line_reader_free(LineReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LineReader, line_reader_free)

/* The next line, NUL-terminated, without its CRs and LF or a byte order mark; NULL at the end. The
 * caller may change it, until the next call. A NUL byte or a line over LIMIT_LINE is an error. */
CHECKED bool line_reader_next(LineReader *reader, char **line, size_t *length, GError **error);
/* Whether the next line is at hand, so that asking for it will not wait. */
bool line_reader_ready(const LineReader *reader);

const char *line_reader_name(const LineReader *reader);
uint64_t line_reader_number(const LineReader *reader);
/* Sets an input error that starts with "name:line: ", and returns false. */
bool line_reader_fail(const LineReader *reader, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* ---- Queries ---- */

/* The words that a command is asked about: its arguments, or else the lines of standard input.
 * Start from {0}. */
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
