/* Escaping and quoting: values in decoded text, and words in commands for the shell. */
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

/* ---- Commands for the shell, to be run or shown ---- */

/* Adds `word` so that the shell reads it as one word, unchanged. It is quoted only if need be, and
 * follows a blank unless `command` is empty or ends in white space. */
void shell_append(GString *command, const char *word);
/* Adds a flag and its value, unless that is NULL. */
void shell_append_option(GString *command, const char *flag, const char *value);

#endif
