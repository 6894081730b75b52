/* Words and numbers, for output and for messages. */
#ifndef CWBC_BASE_TEXT_H
#define CWBC_BASE_TEXT_H

#include "base/memory.h"

static inline void put_text(Buffer *out, const char *text) {
  buffer_append(out, text, strlen(text));
}

/* No number takes more bytes than this, unless its width asks for more. */
enum { NUMBER_ROOM = 20 };

/* Writes in decimal, after as many blanks as fill `width`, and returns the end. */
char *write_number(char *to, uint64_t number, size_t width);
void put_number(Buffer *out, uint64_t number, size_t width);

static inline const char *plural(uint64_t count) { return count == 1 ? "" : "s"; }

/* For sorting an array of strings by their bytes. */
int compare_strings(const void *a, const void *b);

/* CWB's order of strings: bytes count as signed, the final NUL included. */
static inline int signed_compare(const char *a, const char *b) {
  while (*a && *a == *b) {
    a++;
    b++;
  }
  return ((uint8_t)*a ^ 0x80) - ((uint8_t)*b ^ 0x80);
}

#endif
