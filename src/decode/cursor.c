#include "decode/cursor.h"

static bool load(Cursor *cursor, GError **error) {
  const Track *track = cursor->track;
  cursor->range = (CwbcRange){CWBC_NONE, CWBC_NONE};
  if (track->alignment) {
    return cursor->number >= cwbc_alignment_beads(track->alignment) ||
           cwbc_alignment_bead(track->alignment, cursor->number, &cursor->range, &cursor->target,
                               error);
  }
  return cursor->number >= cwbc_structure_regions(track->structure) ||
         cwbc_structure_region(track->structure, cursor->number, &cursor->range, error);
}

/* A region that runs on past all that is printed would hide a disorder from the walk. */
static bool check_successor(Cursor cursor, const Plan *plan, GError **error) {
  cursor.number++;
  return cursor.range.last < plan->extent.last || load(&cursor, error);
}

/* Part of a corpus can be encoded again only if the regions that it cuts have both their tags. */
static void clip(CwbcRange *range, CwbcRange extent) {
  if (range->first > extent.last) return;
  *range = (CwbcRange){MAX(range->first, extent.first), MIN(range->last, extent.last)};
}

/* Reading on from the end of a region needs no search. Either way, the region that is found ends
 * no sooner than `position`, even in a damaged file: so every walk over a track advances. */
bool cursor_move(Cursor *cursor, const Plan *plan, uint32_t position, GError **error) {
  const Track *track = cursor->track;
  if (position > 0 && position == cursor->valid_below) {
    cursor->number++;
  } else {
    cursor->number = track->alignment ? alignment_seek(track->alignment, position)
                                      : structure_seek(track->structure, position);
  }
  if (!load(cursor, error) || !check_successor(*cursor, plan, error)) return false;
  if (plan->options.form == CWBC_FORM_ROUND_TRIP) clip(&cursor->range, plan->extent);
  cursor->valid_from = MIN(position, cursor->range.first);
  cursor->valid_below = cursor->range.last == CWBC_NONE ? CWBC_NONE : cursor->range.last + 1;
  return true;
}
