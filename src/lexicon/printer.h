/* Text on its way to a sink, which gets it in large pieces. */
#ifndef CWBC_LEXICON_PRINTER_H
#define CWBC_LEXICON_PRINTER_H

#include "lexicon/container.h"
#include "lexicon/word.h"

/* Start from {.sink = ...}. Appending cannot fail; flushing reports what went wrong. */
typedef struct {
  Sink sink;
  Buffer text;
} Printer;

static inline void printer_clear(Printer *printer) { buffer_clear(&printer->text); }
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Printer, printer_clear)

static inline void print_word(Printer *printer, Word word) {
  buffer_append(&printer->text, word.text, word.length);
}

static inline void print_text(Printer *printer, const char *text) {
  print_word(printer, word_of(text));
}

/* A line of three fields. */
void append_row(Buffer *text, Word first, Word second, Word third);

/* Prints `lead`, and the number after it. */
void print_number(Printer *printer, const char *lead, int64_t number);
/* Prints `lead`, and valid UTF-8 as a JSON string. */
void print_json(Printer *printer, const char *lead, Word word);

CHECKED bool printer_flush(Printer *printer, GError **error);

CHECKED static inline bool printer_flush_if_full(Printer *printer, GError **error) {
  enum { PIECE = 64 << 10 };
  return (printer->text.size < PIECE && !printer->text.failed) || printer_flush(printer, error);
}

#endif
