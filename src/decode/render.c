/* Prints a passage in runs: tokens among which no region or bead starts or ends. So the ranges are
 * looked at once for each run, and not for each token. With <text> at 0-5 and <s> at 0-2 and 4-5:
 *
 *     run 0-2   <text> <s>   three tokens   </s>
 *     run 3-3                one token
 *     run 4-5   <s>          two tokens     </s> </text> */
#include "decode/render.h"

#include "decode/delimiters.h"

struct Renderer {
  const Printout *printout;
  TokenLines *lines;
  RangeCursor *cursors; /* one for each range list */
  const RangeCursor **starting, **ending;
};

/* ---- Cursors ---- */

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

/* Reading a range checks it against the one before. If a damaged range runs to the end of what is
 * printed, the next would never be read and the damage would go unseen, so read it here. */
static bool check_successor(RangeCursor cursor, const Printout *printout, GError **error) {
  cursor.number++;
  return cursor.range.last < printout->extent.last || load_range(&cursor, error);
}

/* Part of a corpus can be encoded again only if the regions that it cuts have both their tags. */
static void clip_range(CwbcRange *range, CwbcRange extent) {
  if (range->first > extent.last) return;
  *range = (CwbcRange){MAX(range->first, extent.first), MIN(range->last, extent.last)};
}

/* Going on to the next range needs no search. Either way, the range that is found does not end
 * before `position`, even in a damaged file, so the loop over the runs always advances. */
static bool cursor_move(RangeCursor *cursor, const Printout *printout, uint32_t position,
                        GError **error) {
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

static bool cursor_seek(RangeCursor *cursor, const Printout *printout, uint32_t position,
                        GError **error) {
  return (position >= cursor->valid_from && position < cursor->valid_below) ||
         cursor_move(cursor, printout, position, error);
}

/* ---- Rendering ---- */

Renderer *renderer_new(const Printout *printout) {
  const size_t lists = printout->range_lists->len;
  Renderer *renderer = g_new(Renderer, 1);
  *renderer = (Renderer){printout, token_lines_new(printout), g_new0(RangeCursor, lists),
                         g_new(const RangeCursor *, lists), g_new(const RangeCursor *, lists)};
  for (size_t i = 0; i < lists; i++) renderer->cursors[i].list = RANGE_LIST(printout, i);
  return renderer;
}

void renderer_free(Renderer *renderer) {
  if (!renderer) return;
  token_lines_free(renderer->lines);
  g_free(renderer->cursors);
  g_free(renderer->starting);
  g_free(renderer->ending);
  g_free(renderer);
}

/* Prints the run that starts at `run->first`, and shortens `run` to where that ends. */
static bool render_run(Renderer *renderer, Buffer *out, CwbcRange *run, bool with_tokens,
                       GError **error) {
  const Printout *printout = renderer->printout;
  const size_t lists = printout->range_lists->len;
  size_t starting = 0;
  for (size_t i = 0; i < lists; i++) {
    RangeCursor *cursor = &renderer->cursors[i];
    if (!cursor_seek(cursor, printout, run->first, error)) return false;
    const CwbcRange range = cursor->range;
    if (range.first == run->first) renderer->starting[starting++] = cursor;
    run->last = MIN(run->last, range.first > run->first ? range.first - 1 : range.last);
  }
  size_t ending = 0;
  for (size_t i = 0; i < lists; i++) {
    const RangeCursor *cursor = &renderer->cursors[i];
    if (cursor->range.last == run->last) renderer->ending[ending++] = cursor;
  }
  if (!put_range_starts(out, printout, renderer->starting, starting, error)) return false;
  if (with_tokens && !token_lines_put(renderer->lines, out, *run, renderer->cursors, error)) {
    return false;
  }
  put_range_ends(out, printout, renderer->ending, ending);
  return true;
}

bool render_part(Renderer *renderer, Buffer *out, const PassagePart *part,
                 const PrintedTypes *const *types, GError **error) {
  const Passage *passage = &part->passage;
  if (!passage->is_gap && !token_lines_load(renderer->lines, part->range, types, error))
    return false;
  if (part->range.first == passage->range.first &&
      !put_passage_start(out, renderer->printout, passage, error)) {
    return false;
  }
  for (uint32_t next = part->range.first; next <= part->range.last;) {
    CwbcRange run = {next, part->range.last};
    if (!render_run(renderer, out, &run, !passage->is_gap, error)) return false;
    next = run.last + 1;
  }
  if (part->range.last == passage->range.last) put_passage_end(out, renderer->printout);
  return true;
}
