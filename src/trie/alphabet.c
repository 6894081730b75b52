#include "trie/alphabet.h"

/* Bytes without a character get one of private use, which leads back to them. */
enum { BYTES = 256, FIRST_HIGH = 0x80, UNASSIGNED = 0xF700 };

void alphabet_init(Alphabet *alphabet, const char *charset) {
  *alphabet = (Alphabet){.charset = charset_or_latin1(charset)};
  if (alphabet_is_utf8(alphabet)) return;
  for (gunichar byte = 0; byte < BYTES; byte++) {
    alphabet->code_points[byte] =
        byte < FIRST_HIGH ? byte
                          : charset_character(alphabet->charset, (uint8_t)byte, UNASSIGNED + byte);
  }
}

bool alphabet_decode(const Alphabet *alphabet, Word word, Buffer *into, GError **error) {
  if (!alphabet_is_utf8(alphabet)) {
    for (size_t i = 0; i < word.length; i++) {
      char bytes[6];
      const int length = g_unichar_to_utf8(alphabet->code_points[(uint8_t)word.text[i]], bytes);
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

bool alphabet_encode(const Alphabet *alphabet, Word text, Buffer *into) {
  if (alphabet_is_utf8(alphabet)) {
    buffer_append(into, text.text, text.length);
    return true;
  }
  bool complete = true;
  for (const char *at = text.text; at < text.text + text.length; at = g_utf8_next_char(at)) {
    const gunichar character = g_utf8_get_char(at);
    size_t byte = MIN(character, FIRST_HIGH);
    while (byte < BYTES && alphabet->code_points[byte] != character) byte++;
    complete &= byte < BYTES;
    buffer_append_byte(into, (char)(byte < BYTES ? byte : '?'));
  }
  return complete;
}

/* Gives each byte its place among all by code point, and tells whether any has moved. */
static bool rank_bytes(const Alphabet *alphabet, uint8_t *places) {
  bool moved = false;
  for (size_t byte = 0; byte < BYTES; byte++) {
    size_t below = 0;
    for (size_t other = 0; other < BYTES; other++) {
      below += alphabet->code_points[other] < alphabet->code_points[byte];
    }
    places[byte] = (uint8_t)below;
    moved |= below != byte;
  }
  return moved;
}

static uint32_t *sort_by_places(CwbcContext *context, Lexicon lexicon, const uint8_t *places,
                                GError **error) {
  auto_array uint8_t *strings = array_new(lexicon.size, 1, error);
  if (!strings) return NULL;
  for (size_t i = 0; i < lexicon.size; i++) strings[i] = places[(uint8_t)lexicon.strings[i]];
  lexicon.strings = (const char *)strings;
  return sort_by_bytes(context, &lexicon, error);
}

uint32_t *alphabet_sort(CwbcContext *context, const Alphabet *alphabet, const SortedWords *words,
                        GError **error) {
  uint8_t places[BYTES];
  if (!alphabet_is_utf8(alphabet) && rank_bytes(alphabet, places)) {
    return sort_by_places(context, words->lexicon, places, error);
  }
  auto_array uint32_t *ids = array_new(words->lexicon.types, sizeof *ids, error);
  if (!ids) return NULL;
  memcpy(ids, words->ids, words->lexicon.types * sizeof *ids);
  return signed_to_byte_order(&words->lexicon, ids, error) ? g_steal_pointer(&ids) : NULL;
}
