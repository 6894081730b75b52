/* What is printed around the tokens: at both ends of the whole text, of each passage, and of each
 * region and bead. */
#ifndef CWBC_DECODE_DELIMITERS_H
#define CWBC_DECODE_DELIMITERS_H

#include "decode/passages.h"

void put_document_start(Buffer *out, const Printout *printout);
void put_document_end(Buffer *out, const Printout *printout);

CHECKED bool put_passage_start(Buffer *out, const Printout *printout, const Passage *passage,
                               GError **error);
void put_passage_end(Buffer *out, const Printout *printout);

/* `cursors` point to the ranges that start, or end, at one position, in the order of their lists.
 * Both calls reorder them. */
CHECKED bool put_range_starts(Buffer *out, const Printout *printout, const RangeCursor **cursors,
                              size_t count, GError **error);
void put_range_ends(Buffer *out, const Printout *printout, const RangeCursor **cursors,
                    size_t count);

#endif
