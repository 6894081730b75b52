/* Prints the tokens themselves: the hot loop of decoding. One thread at a time. */
#ifndef CWBC_DECODE_TOKEN_LINES_H
#define CWBC_DECODE_TOKEN_LINES_H

#include "decode/cursor.h"
#include "decode/spellings.h"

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
