/* Tells the format of an input from a sample of it. */
#ifndef CWBC_INPUT_SNIFF_H
#define CWBC_INPUT_SNIFF_H

#include "input/sample.h"

typedef struct {
  char separator; /* that the user has given, or 0 */
  CwbcHeader header;
  uint32_t width; /* that is expected, or 0 */
} Hints;

typedef enum { NAMED_NOWHERE, NAMED_BY_COMMENT, NAMED_BY_HEADER, NAMED_BY_CONLLU } NameSource;

typedef struct {
  Separation separation;
  bool conllu;
  bool keeps_entities; /* as CoNLL-U does, unless just its rows are there, within XML */
  uint32_t width;      /* the usual number of fields; 0 if there is no token line */
  GStrv names;         /* as the input spells them, or NULL */
  NameSource name_source;
  size_t skipped_rows; /* the header, and the title above it */
  /* Doubts about columns that have no names */
  bool may_have_header;     /* the first row has a usual name, but too little to be a header */
  bool starts_with_numbers; /* the first field is more like a token's number than its word */
} Format;

void format_clear(Format *format);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Format, format_clear)

/* Refuses what is not vertical text, or where a guess would be unsafe. `name` is the input's. */
CHECKED bool sniff(const char *name, const Sample *sample, Hints hints, Format *format,
                   GError **error);

/* CQP needs a column called "word". Without a better candidate it is the first that does not
 * number the rows. */
size_t name_word_column(char *const *names);

#endif
