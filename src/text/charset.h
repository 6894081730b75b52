/* The character sets that CWB knows, and the bytes that they refuse. */
#ifndef CWBC_TEXT_CHARSET_H
#define CWBC_TEXT_CHARSET_H

#include "base/bytes.h"
#include "base/error.h"

typedef struct {
  const char *name;       /* as the registry spells it */
  const char *iconv_name; /* as iconv does */
  const char *refused;    /* pairs of a first and a last byte; NULL for UTF-8 */
} Charset;

/* Takes any letter case. NULL if there is none of that name. */
const Charset *charset_named(const char *name);
/* The same, with an error that lists the names. */
CHECKED const Charset *charset_find(const char *name, GError **error);

/* Charset number `index`, or NULL after the last. */
const Charset *charset_at(size_t index);

/* As in CWB, an unknown name counts as latin1. */
const Charset *charset_or_latin1(const char *name);

static inline bool charset_is_utf8(const Charset *charset) { return charset->refused == NULL; }

static inline bool is_ascii(const char *text, size_t length) {
  uint64_t bits = 0;
  size_t at = 0;
  for (; at + 8 <= length; at += 8) bits |= load_le64(text + at);
  for (; at < length; at++) bits |= (uint8_t)text[at];
  return (bits & UINT64_C(0x8080808080808080)) == 0;
}

/* The offset of the first refused byte, or `length`. The text holds no NUL. */
size_t charset_valid_length(const Charset *charset, const char *text, size_t length);

/* Turns refused bytes, and controls other than tab, CR and LF, into question marks. */
void charset_clean(const Charset *charset, char *text, size_t length);

#endif
