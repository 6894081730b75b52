/* Makes a stored value of a field: trims it, checks its charset, composes it, decodes entities,
 * sorts a feature set, and cuts what is too long. */
#include "text/value.h"

#include <stdlib.h>

#include "base/limits.h"
#include "base/text.h"

bool text_prepare(const Charset *charset, bool clean, NfcCache *cache, Buffer *text, size_t from) {
  const size_t length = text->size - from;
  if (length == 0) return true;
  if (clean) charset_clean(charset, text->data + from, length);
  if (is_ascii(text->data + from, length)) return true;
  if (charset_valid_length(charset, text->data + from, length) < length) return false;
  if (charset_is_utf8(charset)) nfc_compose(cache, text, from);
  return true;
}

/* ---- Entities. Each reader returns how many bytes stand for `character`, or 0. ---- */

static size_t read_named(const char *text, size_t length, gunichar *character) {
  static const struct {
    char name[7];
    uint8_t length, character;
  } NAMED[] = {{"&amp;", 5, '&'},
               {"&lt;", 4, '<'},
               {"&gt;", 4, '>'},
               {"&quot;", 6, '"'},
               {"&apos;", 6, '\''}};
  for (size_t i = 0; i < G_N_ELEMENTS(NAMED); i++) {
    if (length < NAMED[i].length || memcmp(text, NAMED[i].name, NAMED[i].length) != 0) continue;
    *character = NAMED[i].character;
    return NAMED[i].length;
  }
  return 0;
}

const char *find_entity(const char *text, size_t length) {
  const char *end = text + length;
  gunichar character = 0;
  for (; text < end && (text = memchr(text, '&', (size_t)(end - text))); text++) {
    if (read_named(text, (size_t)(end - text), &character) > 0) return text;
  }
  return NULL;
}

/* CWB's tools cannot show a tab or a line end within a value, so those become spaces. A reference
 * that XML forbids stays as it is written. */
static size_t read_numeric(const char *text, size_t length, gunichar *character) {
  enum { LAST_CHARACTER = 0x10FFFF };
  if (length < 4 || text[1] != '#') return 0;
  const bool hexadecimal = text[2] == 'x' || text[2] == 'X';
  gunichar number = 0;
  size_t at = hexadecimal ? 3 : 2;
  for (; at < length && number <= LAST_CHARACTER; at++) {
    const int digit = hexadecimal ? g_ascii_xdigit_value(text[at]) : g_ascii_digit_value(text[at]);
    if (digit < 0) break;
    number = number * (hexadecimal ? 16 : 10) + (gunichar)digit;
  }
  if (number == '\t' || number == '\n' || number == '\r') number = ' ';
  if (at == length || text[at] != ';' || number < ' ' || !g_unichar_validate(number)) return 0;
  *character = number;
  return at + 1;
}

/* No character is longer than its reference, so this works in place. */
static void decode_entities(Entities entities, NfcCache *cache, Buffer *value, size_t from) {
  char *text = value->data;
  const char *first = from < value->size ? memchr(text + from, '&', value->size - from) : NULL;
  if (!first) return;
  bool may_compose = false;
  size_t kept = (size_t)(first - text);
  for (size_t at = kept; at < value->size;) {
    gunichar character = 0;
    size_t used = text[at] == '&' ? read_named(text + at, value->size - at, &character) : 0;
    if (text[at] == '&' && used == 0 && entities == ENTITIES_NUMERIC) {
      used = read_numeric(text + at, value->size - at, &character);
      may_compose |= used > 0;
    }
    if (used == 0) {
      text[kept++] = text[at++];
    } else {
      kept += (size_t)g_unichar_to_utf8(character, text + kept);
      at += used;
    }
  }
  value->size = kept;
  if (may_compose) nfc_compose(cache, value, from);
}

/* ---- Feature sets ---- */

/* `inside` is the members with bars between them, and a NUL. */
static void append_sorted_members(char *inside, Buffer *value) {
  g_auto(Buffer) members = {0};
  while (inside) {
    const char *member = strsep(&inside, "|");
    buffer_append(&members, &member, sizeof(char *));
  }
  value->failed |= members.failed;
  if (members.failed) return;
  const size_t count = BUFFER_COUNT(&members, char *);
  qsort(members.data, count, sizeof(char *), compare_strings_signed);
  for (size_t i = 0; i < count; i++) {
    const char *member = BUFFER_ITEMS(&members, char *)[i];
    buffer_append(value, member, strlen(member));
    buffer_append_byte(value, '|');
  }
}

/* "b|a" and "|b|a|" become "|a|b|", and "" and "_" become "|". With a bar at one end only, the
 * result is "|" and false. */
static bool normalize_set(Buffer *value, size_t from) {
  const size_t length = value->size - from;
  const char *text = length > 0 ? value->data + from : "_";
  const bool empty = length <= 1 && (text[0] == '_' || text[0] == '|');
  const size_t bars = text[0] == '|';
  const bool sound = empty || bars == (text[length - 1] == '|');
  g_auto(Buffer) inside = {0};
  if (sound && !empty) {
    buffer_append(&inside, text + bars, length - 2 * bars);
    buffer_append_byte(&inside, '\0');
  }
  value->size = from;
  buffer_append_byte(value, '|');
  value->failed |= inside.failed;
  if (!inside.failed && inside.data) append_sorted_members(inside.data, value);
  return sound;
}

bool is_feature_set(const char *value) {
  if (*value != '|') return false;
  g_auto(Buffer) normal = {0};
  const size_t length = strlen(value);
  buffer_append(&normal, value, length);
  return normalize_set(&normal, 0) && !normal.failed && normal.size == length &&
         memcmp(normal.data, value, length) == 0;
}

/* ---- The steps in order ---- */

static void trim_spaces(const char **raw, size_t *length) {
  while (*length > 0 && (*raw)[*length - 1] == ' ') --*length;
  for (; *length > 0 && **raw == ' '; --*length) ++*raw;
}

static void trim_last_blanks(Buffer *value, size_t from) {
  while (value->size > from &&
         (value->data[value->size - 1] == ' ' || value->data[value->size - 1] == '\t')) {
    value->size--;
  }
}

static void cut(const Charset *charset, Buffer *value, size_t from) {
  size_t end = from + LIMIT_VALUE - 1;
  while (charset_is_utf8(charset) && end > from && continues_character(value->data[end])) end--;
  value->data[end] = '$';
  value->size = end + 1;
}

unsigned value_append(const ValueRules *rules, NfcCache *cache, const char *raw, size_t length,
                      Buffer *value) {
  const size_t from = value->size;
  if (rules->trimming == TRIM_SPACES) trim_spaces(&raw, &length);
  if (length == 0 && rules->undefined) {
    buffer_append(value, rules->undefined, strlen(rules->undefined));
  } else {
    buffer_append(value, raw, length);
    if (!text_prepare(rules->charset, rules->clean, cache, value, from)) {
      value->size = from;
      return VALUE_REFUSED;
    }
    if (rules->entities != ENTITIES_KEPT) decode_entities(rules->entities, cache, value, from);
  }
  if (rules->trimming == TRIM_BLANKS_LAST) trim_last_blanks(value, from);
  const unsigned faults = rules->feature_set && !normalize_set(value, from) ? VALUE_BAD_SET : 0;
  if (value->size - from <= LIMIT_VALUE) return faults;
  cut(rules->charset, value, from);
  return faults | VALUE_CUT;
}
