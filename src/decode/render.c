#include "decode/render.h"

#include "decode/frame.h"
#include "decode/tags.h"
#include "decode/token_lines.h"

struct Renderer {
  const Printout *printout;
  TokenLines *lines;
  RangeCursor *cursors; /* one a track */
  const RangeCursor **starting, **ending;
};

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

/* Prints from `run->first` to the next place where anything starts or ends, and shortens `run` to
 * that. So the tracks are looked at once a run, and not once a token. */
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
