/* A piece of text, borrowed. It need not end in NUL. */
#ifndef CWBC_BASE_WORD_H
#define CWBC_BASE_WORD_H

#include "base/memory.h"

typedef struct {
  const char *text;
  size_t length;
} Word;

static inline Word word_of(const char *text) { return (Word){text, strlen(text)}; }
static inline Word word_in(const Buffer *buffer) {
  return (Word){buffer->data ? buffer->data : "", buffer->size};
}

static inline bool word_equals(Word a, Word b) {
  return a.length == b.length && memcmp(a.text, b.text, a.length) == 0;
}
static inline bool word_is(Word word, const char *text) { return word_equals(word, word_of(text)); }

/* Takes what comes before `separator`, or else everything, from `rest`; and drops the separator. */
static inline Word word_take(Word *rest, char separator) {
  const char *found = memchr(rest->text, separator, rest->length);
  const Word taken = {rest->text, found ? (size_t)(found - rest->text) : rest->length};
  const size_t used = taken.length + (found != NULL);
  *rest = (Word){rest->text + used, rest->length - used};
  return taken;
}

static inline bool continues_character(char byte) { return ((uint8_t)byte & 0xC0) == 0x80; }

#endif
