/* Counts over the rows of a sample, on which the guesses about its format rest. */
#ifndef CWBC_INPUT_SHAPE_H
#define CWBC_INPUT_SHAPE_H

#include "input/sample.h"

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
