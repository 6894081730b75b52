/* Text on its way to a CwbcWriteFunc, which gets it in large pieces. Adding to the text cannot
 * fail; flushing reports what went wrong. */
#ifndef CWBC_BASE_TEXT_WRITER_H
#define CWBC_BASE_TEXT_WRITER_H

#include "base/context.h"
#include "base/text.h"

/* Start with the first three members set. */
typedef struct {
  const CwbcContext *context; /* once it is cancelled, flushing fails; may be NULL */
  CwbcWriteFunc write;
  void *data;
  Buffer text;
} TextWriter;

static inline void text_writer_clear(TextWriter *outlet) { buffer_clear(&outlet->text); }
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TextWriter, text_writer_clear)

/* Hands over all of `text`, which may be the outlet's own, and empties it. */
CHECKED bool text_writer_write(const TextWriter *outlet, Buffer *text, GError **error);

CHECKED static inline bool text_writer_flush(TextWriter *outlet, GError **error) {
  return text_writer_write(outlet, &outlet->text, error);
}

CHECKED static inline bool text_writer_flush_if_full(TextWriter *outlet, GError **error) {
  enum { PIECE = 64 << 10 };
  return (outlet->text.size < PIECE && !outlet->text.failed) || text_writer_flush(outlet, error);
}

/* Ends a line, and flushes if enough has gathered. */
CHECKED bool text_writer_end_line(TextWriter *outlet, GError **error);

#endif
