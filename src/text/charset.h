/* The character sets that CWB knows: the bytes that they refuse, and converting to and from
 * UTF-8. */
#ifndef CWBC_TEXT_CHARSET_H
#define CWBC_TEXT_CHARSET_H

#include "base/bytes.h"
#include "base/text.h"

typedef struct {
  const char *name;       /* as the registry spells it */
  const char *iconv_name; /* as iconv does */
  const char *refused;    /* pairs of a first and a last byte; NULL for UTF-8 */
} Charset;

#define CHARSET_NAMES                                                                        \
  "utf8, ascii, latin1 to latin9, cyrillic, arabic, greek or hebrew, or one of their names " \
  "iso-8859-N"

/* Takes any letter case. NULL if there is none of that name. */
const Charset *charset_named(const char *name);
/* The same, with an error that lists the names. */
CHECKED const Charset *charset_find(const char *name, GError **error);

/* The charset that a name such as "UTF-8", "latin_1" or "us-ascii" means, though CWB does not know
 * it by that name; or NULL. */
const Charset *charset_meant_by(const char *name);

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

/* ---- Converting between a corpus's charset and UTF-8 ----
 *
 * Every charset of CWB but UTF-8 has one byte for each character, so a table of 256 code points
 * does it. Input files, which may be in any encoding, go through iconv: see io/text_stream.h. */

enum { BYTE_VALUES = 256 };

/* What becomes of a byte that has no character, such as 0xA5 in latin3. */
typedef enum {
  UNASSIGNED_AS_PRIVATE_USE, /* U+F7A5: all bytes stay distinct, and convert back */
  UNASSIGNED_AS_LATIN1,      /* U+00A5 */
  UNASSIGNED_AS_REPLACEMENT, /* U+FFFD */
} Unassigned;

typedef struct {
  const Charset *charset;
  gunichar code_points[BYTE_VALUES]; /* by byte; unused if the charset is UTF-8 */
} Converter;

void converter_init(Converter *converter, const Charset *charset, Unassigned unassigned);

static inline bool converter_is_utf8(const Converter *converter) {
  return charset_is_utf8(converter->charset);
}

/* Appends a type in UTF-8. Fails if the corpus claims to be UTF-8, and the type is not. */
CHECKED bool converter_decode(const Converter *converter, Word word, Buffer *into, GError **error);
/* The same as a new string, in which invalid UTF-8 has become U+FFFD. */
char *converter_decode_string(const Converter *converter, const char *text);
/* Appends valid UTF-8 in the charset. For a character that the charset lacks it appends "?", and
 * returns false in the end. */
bool converter_encode(const Converter *converter, Word text, Buffer *into);

/* Converts one string for display. `charset` may be NULL. What is not valid becomes U+FFFD. */
char *to_utf8(const Charset *charset, const char *text);
/* For titles and paths, which are in whatever charset their author used: UTF-8 stays as it is. */
char *title_to_utf8(const Charset *charset, const char *text);

#endif
