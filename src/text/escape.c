/* Escapes values for decode's forms of output. */
#include "text/escape.h"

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

void put_range(Buffer *out, const char *before, CwbcRange range, const char *between) {
  put_text(out, before);
  put_number(out, range.first, 0);
  put_text(out, between);
  put_number(out, range.last, 0);
}
