/* What is printed where regions and beads start and end. Both calls reorder their `cursors`. */
#ifndef CWBC_DECODE_TAGS_H
#define CWBC_DECODE_TAGS_H

#include "decode/cursor.h"

/* `cursors` are in the order of their tracks, and start, or end, at one position. */
CHECKED bool put_range_starts(Buffer *out, const Printout *printout, const RangeCursor **cursors,
                              size_t count, GError **error);
void put_range_ends(Buffer *out, const Printout *printout, const RangeCursor **cursors,
                    size_t count);

#endif
