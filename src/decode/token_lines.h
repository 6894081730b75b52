/* Prints the tokens themselves: the hot loop of decoding. */
#ifndef CWBC_DECODE_TOKEN_LINES_H
#define CWBC_DECODE_TOKEN_LINES_H

#include "decode/printout.h"

enum { CELL_TEXT_SIZE = 31, TEXT_IS_OUTSIDE = UINT8_MAX };

/* A type as it is printed, in a cell of 32 bytes. Nearly all words fit inside, so printing one
 * costs at most one cache miss. The cell is copied whole, without a call or a loop over its length,
 * and the next text overwrites the excess. */
typedef union {
  struct {
    char text[CELL_TEXT_SIZE];
    uint8_t size; /* or TEXT_IS_OUTSIDE */
  } inside;
  struct {
    size_t start, size;
  } outside;
} PrintedType;

/* A table of printed types. Start from {0}. */
typedef struct {
  PrintedType *cells;
  size_t room;
  Buffer long_texts;
  size_t longest;
} PrintedTypes;

void printed_types_clear(PrintedTypes *types);

/* Fills the table with `count` types of the printout's column number `column`: those in `ids`, or
 * if that is NULL, those with the ids from 0. */
CHECKED bool printed_types_make(PrintedTypes *types, const Printout *printout, size_t column,
                                const uint32_t *ids, size_t count, GError **error);

/* It serves one thread at a time. */
typedef struct TokenLines TokenLines;

TokenLines *token_lines_new(const Printout *printout);
void token_lines_free(TokenLines *lines);

/* Reads the ids of `range`, unless they are loaded already. `types` has, for each column, the table
 * of all its types. Where that is NULL, each token that is read is escaped by itself. */
CHECKED bool token_lines_load(TokenLines *lines, CwbcRange range, const PrintedTypes *const *types,
                              GError **error);

/* Prints a run of the loaded tokens, within which no range starts or ends. `cursors` has one for
 * each range list, moved to the run. */
CHECKED bool token_lines_put(TokenLines *lines, Buffer *out, CwbcRange run,
                             const RangeCursor *cursors, GError **error);

#endif
