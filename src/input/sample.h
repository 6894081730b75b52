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
  char *declarations;  /* the comments of decoded_text.h, if the input starts with them; or NULL */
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

/* ---- Counts over the rows, on which the guesses about the format rest ---- */

typedef struct {
  uint32_t width; /* the commonest; in a tie the larger, which loses nothing */
  size_t agreeing, rows;
} Shape;

/* How many fields the rows from `first` on have. The `expected` width wins if a third of the rows
 * have it, so that a short input cannot differ from the others by one bad row. */
Shape sample_shape(const Sample *sample, size_t first, Separation separation, uint32_t expected,
                   bool has_comments);

typedef bool RowTest(const Row *row);
size_t count_rows(const Sample *sample, RowTest *test);
bool most_rows(const Sample *sample, RowTest *test);

/* Whether a field passes the test in more than half of the rows from `first` on. */
bool most_cells(const Sample *sample, size_t first, Separation separation, size_t field,
                bool (*test)(const char *cell));

bool row_has_tab(const Row *row);
bool row_is_comment(const Row *row);
/* A comment that only CoNLL-U has, such as "# sent_id = 1". */
bool row_is_metadata(const Row *row);
bool row_ends_as_prose(const Row *row);

bool cell_is_number(const char *cell);
bool cell_is_empty(const char *cell);

size_t count_filled(char *const *fields);
size_t count_words(const char *text, const char *end);

#endif
