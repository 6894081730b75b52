/* Escapes values for decode's forms of output, and quotes words for the shell. */
#include "text/escape.h"

#include <string.h>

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

void shell_append(GString *command, const char *word) {
  static const char PLAIN[] = G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "%+,-./:@_";
  if (command->len > 0 && !g_ascii_isspace(command->str[command->len - 1])) {
    g_string_append_c(command, ' ');
  }
  const gboolean plain = *word && word[strspn(word, PLAIN)] == '\0';
  g_autofree char *quoted = plain ? NULL : g_shell_quote(word);
  g_string_append(command, plain ? word : quoted);
}

void shell_append_option(GString *command, const char *flag, const char *value) {
  if (!value) return;
  shell_append(command, flag);
  shell_append(command, value);
}
