/* Prints the tokens themselves: the hot loop of decoding. One thread at a time. */
#ifndef CWBC_DECODE_TOKEN_LINES_H
#define CWBC_DECODE_TOKEN_LINES_H

#include "decode/printout.h"

enum { CELL_TEXT_SIZE = 31, TEXT_IS_OUTSIDE = UINT8_MAX };

/* Nearly all words fit into the cell, so printing one costs at most one cache miss. It is copied
 * whole, without a call or a branch on its length; what follows overwrites the excess. */
typedef union {
  struct {
    char text[CELL_TEXT_SIZE];
    uint8_t size; /* or TEXT_IS_OUTSIDE */
  } inside;
  struct {
    size_t start, size;
  } outside;
} PrintedType;

/* Start from {0}. */
typedef struct {
  PrintedType *cells;
  size_t room;
  Buffer long_texts;
  size_t longest;
} PrintedTypes;

void printed_types_clear(PrintedTypes *types);

/* Spells `count` types of the plan's column number `column`: those in `ids`, or else the first. */
CHECKED bool printed_types_make(PrintedTypes *types, const Printout *printout, size_t column,
                                const uint32_t *ids, size_t count, GError **error);

typedef struct TokenLines TokenLines;

TokenLines *token_lines_new(const Printout *printout);
void token_lines_free(TokenLines *lines);

/* Reads the ids of `range`, unless they are at hand. `types` has, by column, the spellings of all
 * its types; where that is NULL, the tokens that are read get spelled instead. */
CHECKED bool token_lines_load(TokenLines *lines, CwbcRange range, const PrintedTypes *const *types,
                              GError **error);

/* Prints a part of what was loaded, inside which none of the plan's `cursors` starts or ends. */
CHECKED bool token_lines_put(TokenLines *lines, Buffer *out, CwbcRange run,
                             const RangeCursor *cursors, GError **error);

#endif
