/* Builds the table of code points for a charset, and converts strings with it. */
#include "text/converter.h"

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
  if (!charset || is_ascii(text, strlen(text))) return g_utf8_make_valid(text, -1);
  Converter converter;
  converter_init(&converter, charset, UNASSIGNED_AS_REPLACEMENT);
  return converter_decode_string(&converter, text);
}

char *title_to_utf8(const Charset *charset, const char *text) {
  return g_utf8_validate(text, -1, NULL) ? g_strdup(text) : to_utf8(charset, text);
}
