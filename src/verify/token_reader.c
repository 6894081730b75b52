#include "verify/token_reader.h"

/* Each window of an inverted view costs a look at every type, so there should be few. */
enum { WINDOW = 1 << 23 };

void token_reader_clear(TokenReader *replay) {
  array_free(replay->ids);
  array_free(replay->runs);
}

static bool step(const TokenView *view, Run *run, GError **error) {
  uint32_t position = 0;
  if (run->left > 0) return view_read_run(view, run, 1, &position, error);
  run->at.position = CWBC_NONE;
  return true;
}

static bool start_runs(TokenReader *replay, GError **error) {
  const TokenView *view = replay->view;
  GolombCache codes = {.tokens = view->tokens};
  replay->runs = array_new(view->types, sizeof *replay->runs, error);
  if (!replay->runs) return false;
  for (uint32_t id = 0; id < view->types; id++) {
    Run *run = &replay->runs[id];
    if (!view_start_run(view, &codes, id, run, error) || !step(view, run, error)) return false;
  }
  return true;
}

static bool scatter_runs(TokenReader *replay, GError **error) {
  if (!replay->runs && !start_runs(replay, error)) return false;
  for (Run *run = replay->runs; run < replay->runs + replay->view->types; run++) {
    while (run->at.position < replay->first + replay->count) {
      replay->ids[run->at.position - replay->first] = run->id;
      if (!step(replay->view, run, error)) return false;
    }
  }
  mapped_file_release(replay->view->data, 0, replay->view->data->size);
  return true;
}

bool token_reader_next(const CwbcContext *context, TokenReader *replay, GError **error) {
  const TokenView *view = replay->view;
  replay->first += (uint32_t)replay->count;
  replay->count = MIN(WINDOW, view->tokens - replay->first);
  if (replay->count == 0) return true;
  if (!replay->ids) replay->ids = array_new(replay->count, sizeof *replay->ids, error);
  if (!replay->ids || !context_continue(context, error)) return false;
  if (form_info(view->form)->inverted) return scatter_runs(replay, error);
  return view_read_tokens(view, replay->first, replay->count, replay->ids, error);
}
