/* Small helpers for strings: borrowed pieces of text, plurals and sort orders. */
#ifndef CWBC_BASE_TEXT_H
#define CWBC_BASE_TEXT_H

#include "base/memory.h"

/* A piece of text that belongs to someone else. It need not end in NUL. */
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

/* Splits off the first field: from "a,b,c" it returns "a" and leaves "b,c" in `rest`. Without a
 * separator it returns everything. */
static inline Word word_take(Word *rest, char separator) {
  const char *found = memchr(rest->text, separator, rest->length);
  const Word taken = {rest->text, found ? (size_t)(found - rest->text) : rest->length};
  const size_t used = taken.length + (found != NULL);
  *rest = (Word){rest->text + used, rest->length - used};
  return taken;
}

/* Whether a byte of UTF-8 is the second or a later one of its character. */
static inline bool continues_character(char byte) { return ((uint8_t)byte & 0xC0) == 0x80; }

static inline const char *plural(uint64_t count) { return count == 1 ? "" : "s"; }

/* For sorting an array of strings by their bytes. */
static inline int compare_strings(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* CWB's order of strings: bytes count as signed, the final NUL included. */
static inline int signed_compare(const char *a, const char *b) {
  while (*a && *a == *b) {
    a++;
    b++;
  }
  return ((uint8_t)*a ^ 0x80) - ((uint8_t)*b ^ 0x80);
}

/* For sorting an array of strings in that order. */
static inline int compare_strings_signed(const void *a, const void *b) {
  return signed_compare(*(const char *const *)a, *(const char *const *)b);
}

#endif
