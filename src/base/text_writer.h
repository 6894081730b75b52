/* Text output. The put_ functions append to a Buffer, and cannot fail. A TextWriter holds such a
 * buffer, passes it to a CwbcWriteFunc in large pieces, and reports what went wrong when it does:
 *
 *   g_auto(TextWriter) writer = {.context = context, .write = write, .data = data};
 *   for (size_t i = 0; i < count; i++) {
 *     put_text(&writer.text, names[i]);
 *     if (!text_writer_end_line(&writer, error)) return false;
 *   }
 *   return text_writer_flush(&writer, error);
 *
 * Use these for output whose size follows the input, and GString for messages and summaries. */
#ifndef CWBC_BASE_TEXT_WRITER_H
#define CWBC_BASE_TEXT_WRITER_H

#include "base/context.h"
#include "base/text.h"

/* ---- Strings and numbers ---- */

static inline void put_text(Buffer *out, const char *text) {
  buffer_append(out, text, strlen(text));
}

static inline void put_word(Buffer *out, Word word) { buffer_append(out, word.text, word.length); }

/* No number takes more bytes than this, unless its width asks for more. */
enum { NUMBER_ROOM = 20 };

/* Writes in decimal, after as many blanks as fill `width`, and returns the end. */
char *write_number(char *to, uint64_t number, size_t width);
void put_number(Buffer *out, uint64_t number, size_t width);

/* ---- JSON and TSV output ---- */

/* Each puts `lead` before its value: a separator, or a key such as `, "count": `. */
void put_integer(Buffer *out, const char *lead, int64_t number);
/* `word` must be valid UTF-8. */
void put_json_string(Buffer *out, const char *lead, Word word);

/* A line of three fields, separated by tabs. */
void put_tsv_row(Buffer *out, Word first, Word second, Word third);

/* ---- The text writer ---- */

/* Start with the first three members set. */
typedef struct {
  const CwbcContext *context; /* once it is cancelled, flushing fails; may be NULL */
  CwbcWriteFunc write;
  void *data;
  Buffer text;
} TextWriter;

static inline void text_writer_clear(TextWriter *writer) { buffer_clear(&writer->text); }
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TextWriter, text_writer_clear)

void text_writer_print(TextWriter *writer, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Writes all of `text`, which may be the writer's own, and empties it. */
CHECKED bool text_writer_write(const TextWriter *writer, Buffer *text, GError **error);

CHECKED static inline bool text_writer_flush(TextWriter *writer, GError **error) {
  return text_writer_write(writer, &writer->text, error);
}

CHECKED static inline bool text_writer_flush_if_full(TextWriter *writer, GError **error) {
  enum { PIECE = 64 << 10 };
  return (writer->text.size < PIECE && !writer->text.failed) || text_writer_flush(writer, error);
}

/* Ends a line, and flushes if enough has gathered. */
CHECKED bool text_writer_end_line(TextWriter *writer, GError **error);

/* A CwbcWriteFunc that appends to a Buffer. */
CHECKED bool write_to_buffer(const char *bytes, size_t size, void *buffer, GError **error);

#endif
