#include "decode/render.h"

#include "decode/frame.h"
#include "decode/tags.h"
#include "decode/token_lines.h"

struct Renderer {
  const Plan *plan;
  TokenLines *lines;
  Cursor *cursors; /* one a track */
  const Cursor **starting, **ending;
};

Renderer *renderer_new(const Plan *plan) {
  const size_t tracks = plan->tracks->len;
  Renderer *renderer = g_new(Renderer, 1);
  *renderer = (Renderer){plan, token_lines_new(plan), g_new0(Cursor, tracks),
                         g_new(const Cursor *, tracks), g_new(const Cursor *, tracks)};
  for (size_t i = 0; i < tracks; i++) renderer->cursors[i].track = PLAN_TRACK(plan, i);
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
  const Plan *plan = renderer->plan;
  const size_t tracks = plan->tracks->len;
  size_t starting = 0;
  for (size_t i = 0; i < tracks; i++) {
    Cursor *cursor = &renderer->cursors[i];
    if (!cursor_seek(cursor, plan, run->first, error)) return false;
    const CwbcRange range = cursor->range;
    if (range.first == run->first) renderer->starting[starting++] = cursor;
    run->last = MIN(run->last, range.first > run->first ? range.first - 1 : range.last);
  }
  size_t ending = 0;
  for (size_t i = 0; i < tracks; i++) {
    const Cursor *cursor = &renderer->cursors[i];
    if (cursor->range.last == run->last) renderer->ending[ending++] = cursor;
  }
  if (!put_starts(out, plan, renderer->starting, starting, error)) return false;
  if (with_tokens && !token_lines_put(renderer->lines, out, *run, renderer->cursors, error)) {
    return false;
  }
  put_ends(out, plan, renderer->ending, ending);
  return true;
}

bool render_piece(Renderer *renderer, Buffer *out, const Piece *piece,
                  const Spellings *const *types, GError **error) {
  const Span *span = &piece->span;
  if (!span->is_gap && !token_lines_load(renderer->lines, piece->range, types, error)) return false;
  if (piece->range.first == span->range.first &&
      !put_span_start(out, renderer->plan, span, error)) {
    return false;
  }
  for (uint32_t next = piece->range.first; next <= piece->range.last;) {
    CwbcRange run = {next, piece->range.last};
    if (!render_run(renderer, out, &run, !span->is_gap, error)) return false;
    next = run.last + 1;
  }
  if (piece->range.last == span->range.last) put_span_end(out, renderer->plan);
  return true;
}
