/* The pieces of decoded text: escaped values and ranges. */
#ifndef CWBC_TEXT_ESCAPE_H
#define CWBC_TEXT_ESCAPE_H

#include "base/text_writer.h"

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

void put_escaped(Buffer *out, const char *text, Escape escape);

/* Puts `before`, then both ends with `between` between them. */
void put_range(Buffer *out, const char *before, CwbcRange range, const char *between);

#endif
