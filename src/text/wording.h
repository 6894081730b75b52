/* Stored strings and numbers, as people read them. */
#ifndef CWBC_TEXT_WORDING_H
#define CWBC_TEXT_WORDING_H

#include "text/charset.h"

/* Converts from `charset`, which may be NULL. What is not valid in it becomes U+FFFD. */
char *to_utf8(const Charset *charset, const char *text);
/* For titles and paths, which are in whatever charset their author used: UTF-8 stays as it is. */
char *title_to_utf8(const Charset *charset, const char *text);

/* Spells out the control characters of UTF-8 text. */
char *printable(const char *text);

/* Short enough to be returned by value: `grouped(n).text`. */
typedef struct {
  char text[32];
} Figure;

/* 1,234,567 */
Figure grouped(uint64_t number);
/* 1,234.5 */
Figure grouped_tenths(double number);
/* With so many decimals, after a point whatever the locale. */
Figure decimal(double number, int decimals);
Figure percentage(uint64_t part, uint64_t whole);
/* 12.3 MB */
Figure byte_size(uint64_t bytes);

#endif
