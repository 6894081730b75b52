/* The words of a registry entry, as CWB's own parser tells them apart. */
#ifndef CWBC_FORMAT_REGISTRY_WORDS_H
#define CWBC_FORMAT_REGISTRY_WORDS_H

#include "base/error.h"

#define DECLARATION_COMMENT "# declared as: "
#define ANNOTATIONS_COMMENT "# [annotations]"

typedef enum {
  WORD_END,
  WORD_KEYWORD,
  WORD_BARE,
  WORD_QUOTED,
  WORD_PUNCTUATION, /* one of {}(),:= or the ##:: before a property */
} WordKind;

/* Start with the first four members set. */
typedef struct {
  const char *path;
  const char *at, *end;
  size_t line;

  WordKind kind;
  char *word;
  size_t word_line;
  /* What the comments between the last word and this one say. */
  bool after_annotations;
  char *declaration;
} WordScanner;

void word_scanner_clear(WordScanner *scanner);

CHECKED bool word_scanner_next(WordScanner *scanner, GError **error);

/* Sets an error that starts with "path:line: ", and returns false. */
bool word_scanner_fail(const WordScanner *scanner, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

bool registry_is_keyword(const char *word);
/* Whether CWB reads `text`, written without quotes, as one word that is no keyword. */
bool registry_is_bare_word(const char *text);

#endif
