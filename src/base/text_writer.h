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
} Outlet;

static inline void outlet_clear(Outlet *outlet) { buffer_clear(&outlet->text); }
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outlet, outlet_clear)

/* Hands over all of `text`, which may be the outlet's own, and empties it. */
CHECKED bool outlet_write(const Outlet *outlet, Buffer *text, GError **error);

CHECKED static inline bool outlet_flush(Outlet *outlet, GError **error) {
  return outlet_write(outlet, &outlet->text, error);
}

CHECKED static inline bool outlet_flush_if_full(Outlet *outlet, GError **error) {
  enum { PIECE = 64 << 10 };
  return (outlet->text.size < PIECE && !outlet->text.failed) || outlet_flush(outlet, error);
}

/* Ends a line, and flushes if enough has gathered. */
CHECKED bool outlet_end_line(Outlet *outlet, GError **error);

#endif
