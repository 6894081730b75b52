#include "decode/cursor.h"

static bool load_range(RangeCursor *cursor, GError **error) {
  const RangeList *list = cursor->list;
  cursor->range = (CwbcRange){CWBC_NONE, CWBC_NONE};
  if (list->alignment) {
    return cursor->number >= cwbc_alignment_beads(list->alignment) ||
           cwbc_alignment_bead(list->alignment, cursor->number, &cursor->range, &cursor->target,
                               error);
  }
  return cursor->number >= cwbc_structure_regions(list->structure) ||
         cwbc_structure_region(list->structure, cursor->number, &cursor->range, error);
}

/* A region that runs on past all that is printed would hide a disorder from the walk. */
static bool check_successor(RangeCursor cursor, const Printout *printout, GError **error) {
  cursor.number++;
  return cursor.range.last < printout->extent.last || load_range(&cursor, error);
}

/* Part of a corpus can be encoded again only if the regions that it cuts have both their tags. */
static void clip_range(CwbcRange *range, CwbcRange extent) {
  if (range->first > extent.last) return;
  *range = (CwbcRange){MAX(range->first, extent.first), MIN(range->last, extent.last)};
}

/* Reading on from the end of a region needs no search. Either way, the region that is found ends
 * no sooner than `position`, even in a damaged file: so every walk over a track advances. */
bool cursor_move(RangeCursor *cursor, const Printout *printout, uint32_t position, GError **error) {
  const RangeList *list = cursor->list;
  if (position > 0 && position == cursor->valid_below) {
    cursor->number++;
  } else {
    cursor->number = list->alignment ? alignment_seek(list->alignment, position)
                                     : structure_seek(list->structure, position);
  }
  if (!load_range(cursor, error) || !check_successor(*cursor, printout, error)) return false;
  if (printout->options.form == CWBC_FORM_ROUND_TRIP) clip_range(&cursor->range, printout->extent);
  cursor->valid_from = MIN(position, cursor->range.first);
  cursor->valid_below = cursor->range.last == CWBC_NONE ? CWBC_NONE : cursor->range.last + 1;
  return true;
}
