/* Splits a text stream into lines, and takes query words from arguments or from such lines. */
#include "io/lines.h"

#include "base/memory.h"

enum { READ_STEP = 64 << 10 };

static const char UTF8_BOM[] = "\xEF\xBB\xBF";

struct LineReader {
  TextStream *stream;
  Buffer text;
  size_t start;    /* of the next line */
  size_t searched; /* there is no LF between `start` and here */
  uint64_t number;
  bool ended;
};

LineReader *line_reader_open(const CwbcContext *context, const char *name,
                             const TextStreamOptions *options, GError **error) {
  TextStream *stream = text_stream_open(context, name, options, error);
  if (!stream) return NULL;
  LineReader *reader = g_new0(LineReader, 1);
  reader->stream = stream;
  return reader;
}

void line_reader_free(LineReader *reader) {
  if (!reader) return;
  text_stream_free(reader->stream);
  buffer_clear(&reader->text);
  g_free(reader);
}

const char *line_reader_name(const LineReader *reader) { return text_stream_name(reader->stream); }

uint64_t line_reader_number(const LineReader *reader) { return reader->number; }

bool line_reader_fail(const LineReader *reader, GError **error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  return fail(error, CWBC_ERROR_INPUT, "%s:%" G_GUINT64_FORMAT ": %s", line_reader_name(reader),
              reader->number, text);
}

static char *find_line_feed(const LineReader *reader) {
  const size_t left = reader->text.size - reader->searched;
  return left ? memchr(reader->text.data + reader->searched, '\n', left) : NULL;
}

bool line_reader_ready(const LineReader *reader) { return reader->ended || find_line_feed(reader); }

static bool read_more(LineReader *reader, GError **error) {
  Buffer *text = &reader->text;
  buffer_consume(text, reader->start);
  reader->start = 0;
  reader->searched = text->size;
  if (!buffer_reserve(text, READ_STEP)) return fail_memory(error);
  size_t got = 0;
  if (!text_stream_read(reader->stream, text->data + text->size, READ_STEP, &got, error))
    return false;
  text->size += got;
  reader->ended = got == 0;
  /* The end of the input ends a line. */
  if (reader->ended && text->size > 0) buffer_append_byte(text, '\n');
  return true;
}

static bool fail_too_long(const LineReader *reader, GError **error) {
  return fail(error, CWBC_ERROR_LIMIT,
              "%s:%" G_GUINT64_FORMAT
              ": the line is longer than the limit of %d MiB\nCheck that this is a text file with "
              "line ends.",
              line_reader_name(reader), reader->number, LIMIT_LINE >> 20);
}

static bool take_line(LineReader *reader, char *end, char **line, size_t *length, GError **error) {
  char *start = reader->text.data + reader->start;
  reader->start = reader->searched = (size_t)(end + 1 - reader->text.data);
  reader->number++;
  while (end > start && end[-1] == '\r') end--;
  *end = '\0';
  if (strncmp(start, UTF8_BOM, strlen(UTF8_BOM)) == 0) start += strlen(UTF8_BOM);
  if (end - start > LIMIT_LINE) return fail_too_long(reader, error);
  if (memchr(start, '\0', (size_t)(end - start))) {
    return line_reader_fail(reader, error,
                            "the line holds a NUL byte\nCheck that this is a text file; UTF-16 "
                            "needs a byte order mark.");
  }
  *line = start;
  if (length) *length = (size_t)(end - start);
  return true;
}

bool line_reader_next(LineReader *reader, char **line, size_t *length, GError **error) {
  *line = NULL;
  if (length) *length = 0;
  for (;;) {
    char *end = find_line_feed(reader);
    if (end) return take_line(reader, end, line, length, error);
    if (reader->ended) return true;
    /* The step allows for a byte order mark and CRs, which do not count. */
    if (reader->text.size - reader->start > LIMIT_LINE + READ_STEP) {
      reader->number++;
      return fail_too_long(reader, error);
    }
    if (!read_more(reader, error)) return false;
  }
}

/* ---- Queries ---- */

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
