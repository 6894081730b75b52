/* The table of CWB's charsets; checking and cleaning text against one, and converting from and to
 * it. */
#include "text/charset.h"

#define C1_CONTROLS "\x80\x9F"
#define LATIN3_GAPS C1_CONTROLS "\xA5\xA5\xAE\xAE\xBE\xBE\xC3\xC3\xD0\xD0\xE3\xE3\xF0\xF0"
#define ARABIC_GAPS C1_CONTROLS "\xA1\xA3\xA5\xAB\xAE\xBA\xBC\xBE\xC0\xC0\xF3\xFF"
#define GREEK_GAPS C1_CONTROLS "\xAE\xAE\xD2\xD2\xFF\xFF"
#define HEBREW_GAPS C1_CONTROLS "\xA1\xA1\xBF\xDE\xFB\xFC\xFF\xFF"

static const Charset CHARSETS[] = {
    {"utf8", "UTF-8", NULL},
    {"ascii", "ASCII", "\x80\xFF"},
    {"latin1", "ISO-8859-1", C1_CONTROLS},
    {"latin2", "ISO-8859-2", C1_CONTROLS},
    {"latin3", "ISO-8859-3", LATIN3_GAPS},
    {"latin4", "ISO-8859-4", C1_CONTROLS},
    {"cyrillic", "ISO-8859-5", C1_CONTROLS},
    {"arabic", "ISO-8859-6", ARABIC_GAPS},
    {"greek", "ISO-8859-7", GREEK_GAPS},
    {"hebrew", "ISO-8859-8", HEBREW_GAPS},
    {"latin5", "ISO-8859-9", C1_CONTROLS},
    {"latin6", "ISO-8859-10", C1_CONTROLS},
    {"latin7", "ISO-8859-13", C1_CONTROLS},
    {"latin8", "ISO-8859-14", C1_CONTROLS},
    {"latin9", "ISO-8859-15", C1_CONTROLS},
    {"iso-8859-1", "ISO-8859-1", C1_CONTROLS},
    {"iso-8859-2", "ISO-8859-2", C1_CONTROLS},
    {"iso-8859-3", "ISO-8859-3", LATIN3_GAPS},
    {"iso-8859-4", "ISO-8859-4", C1_CONTROLS},
    {"iso-8859-5", "ISO-8859-5", C1_CONTROLS},
    {"iso-8859-6", "ISO-8859-6", ARABIC_GAPS},
    {"iso-8859-7", "ISO-8859-7", GREEK_GAPS},
    {"iso-8859-8", "ISO-8859-8", HEBREW_GAPS},
    {"iso-8859-9", "ISO-8859-9", C1_CONTROLS},
    {"iso-8859-10", "ISO-8859-10", C1_CONTROLS},
    {"iso-8859-13", "ISO-8859-13", C1_CONTROLS},
    {"iso-8859-14", "ISO-8859-14", C1_CONTROLS},
    {"iso-8859-15", "ISO-8859-15", C1_CONTROLS},
};

const Charset *charset_named(const char *name) {
  for (size_t i = 0; i < G_N_ELEMENTS(CHARSETS); i++) {
    if (g_ascii_strcasecmp(name, CHARSETS[i].name) == 0) return &CHARSETS[i];
  }
  return NULL;
}

static char *letters_and_digits(const char *name) {
  GString *kept = g_string_new(NULL);
  for (; *name; name++) {
    if (g_ascii_isalnum(*name)) g_string_append_c(kept, g_ascii_tolower(*name));
  }
  return g_string_free(kept, FALSE);
}

const Charset *charset_meant_by(const char *name) {
  const char *dot = strrchr(name, '.'); /* as in the locale de_DE.UTF-8 */
  g_autofree char *given = letters_and_digits(dot ? dot + 1 : name);
  if (strcmp(given, "usascii") == 0) return charset_named("ascii");
  for (size_t i = 0; i < G_N_ELEMENTS(CHARSETS); i++) {
    g_autofree char *standard = letters_and_digits(CHARSETS[i].iconv_name);
    if (strcmp(given, CHARSETS[i].name) == 0 || strcmp(given, standard) == 0) return &CHARSETS[i];
  }
  return NULL;
}

const Charset *charset_at(size_t index) {
  return index < G_N_ELEMENTS(CHARSETS) ? &CHARSETS[index] : NULL;
}

const Charset *charset_find(const char *name, GError **error) {
  const Charset *charset = charset_named(name);
  if (charset) return charset;
  g_autofree char *shown = excerpt(name, strlen(name));
  error_set(error, CWBC_ERROR_USAGE,
            "'%s' is not a character set that CWB knows\nChoose " CHARSET_NAMES ".", shown);
  return NULL;
}

const Charset *charset_or_latin1(const char *name) {
  const Charset *charset = charset_named(name);
  return charset ? charset : charset_named("latin1");
}

static bool is_refused(const Charset *charset, uint8_t byte) {
  for (const uint8_t *range = (const uint8_t *)charset->refused; *range; range += 2) {
    if (byte >= range[0] && byte <= range[1]) return true;
  }
  return false;
}

size_t charset_valid_length(const Charset *charset, const char *text, size_t length) {
  if (charset_is_utf8(charset)) {
    const char *end = text;
    (void)g_utf8_validate_len(text, length, &end); /* `end` tells more than the result */
    return (size_t)(end - text);
  }
  size_t at = 0;
  while (at < length && ((uint8_t)text[at] < 0x80 || !is_refused(charset, (uint8_t)text[at]))) at++;
  return at;
}

void charset_clean(const Charset *charset, char *text, size_t length) {
  for (size_t at = 0; at < length; at++) {
    const uint8_t byte = (uint8_t)text[at];
    if (byte < ' ' && byte != '\t' && byte != '\r' && byte != '\n') text[at] = '?';
  }
  for (size_t at = 0; at < length; at++) {
    at += charset_valid_length(charset, text + at, length - at);
    if (at < length) text[at] = '?';
  }
}

/* ---- Converting ---- */

enum { FIRST_HIGH = 0x80, PRIVATE_USE = 0xF700, REPLACEMENT = 0xFFFD };

static gunichar code_point_of(const Charset *charset, uint8_t byte, Unassigned unassigned) {
  if (byte < FIRST_HIGH) return byte;
  g_autofree char *text =
      g_convert((const char *)&byte, 1, "UTF-8", charset->iconv_name, NULL, NULL, NULL);
  if (text) return g_utf8_get_char(text);
  if (unassigned == UNASSIGNED_AS_REPLACEMENT) return REPLACEMENT;
  return unassigned == UNASSIGNED_AS_LATIN1 ? byte : PRIVATE_USE + (gunichar)byte;
}

void converter_init(Converter *converter, const Charset *charset, Unassigned unassigned) {
  *converter = (Converter){.charset = charset};
  if (charset_is_utf8(charset)) return;
  for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
    converter->code_points[byte] = code_point_of(charset, (uint8_t)byte, unassigned);
  }
}

bool converter_decode(const Converter *converter, Word word, Buffer *into, GError **error) {
  if (!converter_is_utf8(converter)) {
    for (size_t i = 0; i < word.length; i++) {
      char bytes[6];
      const int length = g_unichar_to_utf8(converter->code_points[(uint8_t)word.text[i]], bytes);
      buffer_append(into, bytes, (size_t)length);
    }
  } else if (g_utf8_validate_len(word.text, word.length, NULL)) {
    buffer_append(into, word.text, word.length);
  } else {
    g_autofree char *shown = excerpt(word.text, word.length);
    return fail(error, CWBC_ERROR_DAMAGED,
                "the type '%s' is not UTF-8, as the registry says it is\nCorrect the charset "
                "property there, or encode the corpus again.",
                shown);
  }
  return buffer_check(into, error);
}

char *converter_decode_string(const Converter *converter, const char *text) {
  if (converter_is_utf8(converter)) return g_utf8_make_valid(text, -1);
  GString *decoded = g_string_new(NULL);
  for (; *text; text++) g_string_append_unichar(decoded, converter->code_points[(uint8_t)*text]);
  return g_string_free(decoded, FALSE);
}

bool converter_encode(const Converter *converter, Word text, Buffer *into) {
  if (converter_is_utf8(converter)) {
    buffer_append(into, text.text, text.length);
    return true;
  }
  bool complete = true;
  for (const char *at = text.text; at < text.text + text.length; at = g_utf8_next_char(at)) {
    const gunichar character = g_utf8_get_char(at);
    size_t byte = MIN(character, FIRST_HIGH);
    while (byte < BYTE_VALUES && converter->code_points[byte] != character) byte++;
    complete &= byte < BYTE_VALUES;
    buffer_append_byte(into, (char)(byte < BYTE_VALUES ? byte : '?'));
  }
  return complete;
}

char *to_utf8(const Charset *charset, const char *text) {
  if (!charset || charset_is_utf8(charset)) return g_utf8_make_valid(text, -1);
  GString *decoded = g_string_new(NULL);
  for (; *text; text++) {
    g_string_append_unichar(decoded,
                            code_point_of(charset, (uint8_t)*text, UNASSIGNED_AS_REPLACEMENT));
  }
  return g_string_free(decoded, FALSE);
}

char *title_to_utf8(const Charset *charset, const char *text) {
  return g_utf8_validate(text, -1, NULL) ? g_strdup(text) : to_utf8(charset, text);
}
