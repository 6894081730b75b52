/* The first token lines of an input, from which build tells its format. */
#ifndef CWBC_INPUT_SAMPLE_H
#define CWBC_INPUT_SAMPLE_H

#include "base/memory.h"

typedef struct {
  char *text, *end; /* within the head; without the line end */
  uint64_t line;
  bool is_mixed; /* it has text beside a tag */
  bool is_split; /* it is a start tag without its end */
} Row;

typedef struct {
  GArray *rows;
  char *named_columns; /* what follows "#vrt positional-attributes:" in a comment, or NULL */
  bool has_tags;
  bool has_quoted_values; /* in its markup */
} Sample;

/* Takes up to `limit` lines that are neither empty nor markup. A last line without its end counts
 * only if the head is the `whole` input. */
Sample sample_take(char *head, size_t size, bool whole, size_t limit);
void sample_clear(Sample *sample);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sample, sample_clear)

/* The names in `named_columns`, or NULL if there are none. */
GStrv sample_column_names(const Sample *sample);

static inline Row *sample_row(const Sample *sample, size_t index) {
  return &g_array_index(sample->rows, Row, index);
}

/* How fields are set apart; see Dialect. */
typedef struct {
  char separator;
  bool quoted;
} Separation;

#define TABS ((Separation){'\t', false})
#define SPACES ((Separation){' ', false})

/* The row's fields, without spaces around them; NULL if its quotes are malformed. Beyond
 * LIMIT_COLUMNS the rest is left in one further field. */
GStrv row_fields(const Row *row, Separation separation);

#endif
