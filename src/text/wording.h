/* Stored strings and numbers, as people read them. */
#ifndef CWBC_TEXT_WORDING_H
#define CWBC_TEXT_WORDING_H

#include <glib.h>
#include <stdint.h>

/* Spells out the control characters of UTF-8 text. */
char *printable(const char *text);
/* A stored string in backquotes, shortened and made printable. */
char *backquoted(const char *text);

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
/* 12.3% */
Figure percentage(uint64_t part, uint64_t whole);
/* 12.3 MB */
Figure byte_size(uint64_t bytes);

#endif
