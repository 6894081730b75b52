/* The pieces of decoded text: words, numbers and escaped values. */
#ifndef CWBC_DECODE_TEXT_H
#define CWBC_DECODE_TEXT_H

#include "base/context.h"
#include "base/memory.h"

typedef enum {
  ESCAPE_NOTHING,
  ESCAPE_XML,  /* the five entities; control characters become blanks */
  ESCAPE_LISP, /* three backslashes before each quote and backslash */
  /* For text that is to be encoded again. Only what would end the value becomes a blank. */
  ESCAPE_FIELD,
  ESCAPE_TAG_ATTRIBUTE,
  ESCAPE_TAG_TEXT, /* the encoder decodes no entities there */
  ESCAPE_COUNT,
} Escape;

static inline void put_text(Buffer *out, const char *text) {
  buffer_append(out, text, strlen(text));
}

void put_escaped(Buffer *out, const char *text, Escape escape);

/* No number takes more bytes than this, unless its width asks for more. */
enum { NUMBER_ROOM = 20 };

/* Writes in decimal, after as many blanks as fill `width`, and returns the end. */
char *write_number(char *to, uint64_t number, size_t width);
void put_number(Buffer *out, uint64_t number, size_t width);
/* Puts `before`, then both ends with `between` between them. */
void put_range(Buffer *out, const char *before, CwbcRange range, const char *between);

/* Text on its way to a caller. Start with the first three members set. */
typedef struct {
  const CwbcContext *context;
  CwbcWriteFunc write;
  void *data;
  Buffer text;
} Outlet;

static inline void outlet_clear(Outlet *outlet) { buffer_clear(&outlet->text); }
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outlet, outlet_clear)

/* Hands over all of `text`, which may be the outlet's own, and empties it. */
CHECKED bool outlet_write(const Outlet *outlet, Buffer *text, GError **error);
CHECKED bool outlet_flush(Outlet *outlet, GError **error);
/* Ends a line, and flushes if enough has gathered. */
CHECKED bool outlet_end_line(Outlet *outlet, GError **error);

#endif
