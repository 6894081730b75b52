/* A place among the regions or the beads of a track. */
#ifndef CWBC_DECODE_CURSOR_H
#define CWBC_DECODE_CURSOR_H

#include "decode/printout.h"

/* At the first region that does not end before some position. Start from {.track = ...}. */
typedef struct {
  const RangeList *list;
  uint32_t number;
  CwbcRange range;  /* after the last region, both ends are CWBC_NONE */
  CwbcRange target; /* of a bead */
  /* The positions for which this is the right place: from the first, and below the second. */
  uint32_t valid_from, valid_below;
} RangeCursor;

CHECKED bool cursor_move(RangeCursor *cursor, const Printout *printout, uint32_t position,
                         GError **error);

CHECKED static inline bool cursor_seek(RangeCursor *cursor, const Printout *printout,
                                       uint32_t position, GError **error) {
  return (position >= cursor->valid_from && position < cursor->valid_below) ||
         cursor_move(cursor, printout, position, error);
}

#endif
