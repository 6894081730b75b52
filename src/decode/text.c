#include "decode/text.h"

enum { FLUSH_SIZE = 64 << 10 };

#define ENTITIES \
  ['"'] = "&quot;", ['&'] = "&amp;", ['\''] = "&apos;", ['<'] = "&lt;", ['>'] = "&gt;"

static const char *const REPLACEMENTS[ESCAPE_COUNT][128] = {
    [ESCAPE_XML] = {ENTITIES},
    [ESCAPE_LISP] = {['"'] = "\\\\\\\"", ['\\'] = "\\\\\\\\"},
    [ESCAPE_FIELD] = {ENTITIES, ['\t'] = " ", ['\n'] = " "},
    [ESCAPE_TAG_ATTRIBUTE] = {ENTITIES, ['\n'] = " "},
    [ESCAPE_TAG_TEXT] = {['\n'] = " "},
};

static const char *replacement_of(uint8_t byte, Escape escape) {
  if (byte < ' ' && escape == ESCAPE_XML) return " ";
  return byte < G_N_ELEMENTS(REPLACEMENTS[escape]) ? REPLACEMENTS[escape][byte] : NULL;
}

void put_escaped(Buffer *out, const char *text, Escape escape) {
  for (const char *at = text; escape != ESCAPE_NOTHING && *at; at++) {
    const char *replacement = replacement_of((uint8_t)*at, escape);
    if (!replacement) continue;
    buffer_append(out, text, (size_t)(at - text));
    put_text(out, replacement);
    text = at + 1;
  }
  put_text(out, text);
}

char *write_number(char *to, uint64_t number, size_t width) {
  size_t digits = 1;
  for (uint64_t bound = 10; digits < NUMBER_ROOM && number >= bound; bound *= 10) digits++;
  for (; width > digits; width--) *to++ = ' ';
  for (size_t i = digits; i > 0; i--, number /= 10) to[i - 1] = (char)('0' + number % 10);
  return to + digits;
}

void put_number(Buffer *out, uint64_t number, size_t width) {
  if (!buffer_reserve(out, NUMBER_ROOM + width)) return;
  out->size = (size_t)(write_number(out->data + out->size, number, width) - out->data);
}

void put_range(Buffer *out, const char *before, CwbcRange range, const char *between) {
  put_text(out, before);
  put_number(out, range.first, 0);
  put_text(out, between);
  put_number(out, range.last, 0);
}

bool outlet_write(const Outlet *outlet, Buffer *text, GError **error) {
  const size_t size = text->size;
  text->size = 0;
  return buffer_check(text, error) && context_continue(outlet->context, error) &&
         (size == 0 || outlet->write(text->data, size, outlet->data, error));
}

bool outlet_flush(Outlet *outlet, GError **error) {
  return outlet_write(outlet, &outlet->text, error);
}

bool outlet_end_line(Outlet *outlet, GError **error) {
  buffer_append_byte(&outlet->text, '\n');
  return outlet->text.size < FLUSH_SIZE || outlet_flush(outlet, error);
}
