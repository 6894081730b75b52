/* Splits a registry entry into keywords, bare words, quoted texts and punctuation. */
#include "format/registry_words.h"

#include <string.h>

#include "base/limits.h"

static const char *const KEYWORDS[] = {
    "NAME",      "ID",        "HOME",    "INFO",    "ADMIN",    "HOST",   "USER", "GROUP",
    "ATTRIBUTE", "STRUCTURE", "ALIGNED", "DYNAMIC", "MAPTABLE", "NGRAM",  "DIR",  "CORPUS",
    "REVCORP",   "REVCIDX",   "FREQS",   "LEXICON", "LEXIDX",   "LEXSRT", NULL};

bool registry_is_keyword(const char *word) { return g_strv_contains(KEYWORDS, word); }

static bool starts_word(char byte) {
  return g_ascii_isalnum(byte) || (byte && strchr("_-/$", byte));
}

static bool continues_word(char byte) { return !g_ascii_isspace(byte) && !strchr("(),:", byte); }

bool registry_is_bare_word(const char *text) {
  if (!starts_word(*text)) return false;
  for (const char *at = text; *at; at++) {
    if (!continues_word(*at)) return false;
  }
  return !registry_is_keyword(text);
}

void word_scanner_clear(WordScanner *scanner) {
  g_free(g_steal_pointer(&scanner->word));
  g_free(g_steal_pointer(&scanner->declaration));
}

bool word_scanner_fail(const WordScanner *scanner, GError **error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  return fail(error, CWBC_ERROR_DAMAGED, "%s:%zu: %s", scanner->path, scanner->word_line, message);
}

static bool looking_at(const WordScanner *scanner, const char *text) {
  const size_t length = strlen(text);
  return (size_t)(scanner->end - scanner->at) >= length && memcmp(scanner->at, text, length) == 0;
}

static bool ends_line(const WordScanner *scanner, const char *at) {
  return at == scanner->end || *at == '\n' || *at == '\r';
}

static void skip_comment(WordScanner *scanner) {
  const char *end = scanner->at;
  while (!ends_line(scanner, end)) end++;
  const bool on_own_line = scanner->line > scanner->word_line;
  if (on_own_line && looking_at(scanner, DECLARATION_COMMENT)) {
    const char *text = scanner->at + strlen(DECLARATION_COMMENT);
    g_free(scanner->declaration);
    scanner->declaration = g_strstrip(g_strndup(text, (size_t)(end - text)));
  } else if (!on_own_line && looking_at(scanner, ANNOTATIONS_COMMENT)) {
    scanner->after_annotations = true;
  }
  scanner->at = end;
}

static void skip_to_word(WordScanner *scanner) {
  while (scanner->at < scanner->end) {
    if (*scanner->at == '#' && !looking_at(scanner, "##::")) {
      skip_comment(scanner);
    } else if (g_ascii_isspace(*scanner->at)) {
      if (ends_line(scanner, scanner->at) && !looking_at(scanner, "\r\n")) scanner->line++;
      scanner->at++;
    } else {
      return;
    }
  }
}

static bool fail_long_word(const WordScanner *scanner, GError **error) {
  return word_scanner_fail(scanner, error, "a word or text of more than %d bytes\nShorten it.",
                           LIMIT_VALUE);
}

static bool take(WordScanner *scanner, WordKind kind, size_t length, GError **error) {
  if (length > LIMIT_VALUE) return fail_long_word(scanner, error);
  scanner->word = g_strndup(scanner->at, length);
  scanner->kind = registry_is_keyword(scanner->word) ? WORD_KEYWORD : kind;
  scanner->at += length;
  return true;
}

static bool take_quoted(WordScanner *scanner, GError **error) {
  char text[LIMIT_VALUE];
  size_t length = 0;
  for (scanner->at++; !looking_at(scanner, "\""); scanner->at++) {
    if (ends_line(scanner, scanner->at)) {
      return word_scanner_fail(scanner, error,
                               "a quotation mark is not closed on its line\nClose it, and write "
                               "\\\" for one that belongs to the text.");
    }
    if (length == LIMIT_VALUE) return fail_long_word(scanner, error);
    if (looking_at(scanner, "\\\"") || looking_at(scanner, "\\\\")) scanner->at++;
    text[length++] = *scanner->at;
  }
  scanner->at++;
  scanner->word = g_strndup(text, length);
  scanner->kind = WORD_QUOTED;
  return true;
}

bool word_scanner_next(WordScanner *scanner, GError **error) {
  word_scanner_clear(scanner);
  scanner->after_annotations = false;
  skip_to_word(scanner);
  if (scanner->at == scanner->end) {
    scanner->word_line = MAX(scanner->word_line, 1);
    return take(scanner, WORD_END, 0, error);
  }
  scanner->word_line = scanner->line;
  if (*scanner->at == '"') return take_quoted(scanner, error);
  if (*scanner->at == '#') return take(scanner, WORD_PUNCTUATION, strlen("##::"), error);
  if (strchr("{}(),:=", *scanner->at)) return take(scanner, WORD_PUNCTUATION, 1, error);

  const char *end = scanner->at;
  while (end < scanner->end && continues_word(*end)) end++;
  const size_t length = (size_t)(end - scanner->at);
  if (starts_word(*scanner->at)) return take(scanner, WORD_BARE, length, error);
  g_autofree char *shown = excerpt(scanner->at, length);
  return word_scanner_fail(scanner, error,
                           "CWB cannot read '%s' without quotes\nPut a path or a value between "
                           "plain double quotes (\"), and # before a comment.",
                           shown);
}
