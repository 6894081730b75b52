#include "verify/token_reader.h"

/* Each window of an inverted view costs a look at every type, so there should be few. */
enum { WINDOW = 1 << 23 };

void token_reader_clear(TokenReader *reader) {
  array_free(reader->ids);
  array_free(reader->runs);
}

static bool step(const TokenView *view, RunCursor *run, GError **error) {
  uint32_t position = 0;
  if (run->left > 0) return view_read_run(view, run, 1, &position, error);
  run->at.position = CWBC_NONE;
  return true;
}

static bool start_runs(TokenReader *reader, GError **error) {
  const TokenView *view = reader->view;
  GolombCache codes = {.tokens = view->tokens};
  reader->runs = array_new(view->types, sizeof *reader->runs, error);
  if (!reader->runs) return false;
  for (uint32_t id = 0; id < view->types; id++) {
    RunCursor *run = &reader->runs[id];
    if (!view_start_run(view, &codes, id, run, error) || !step(view, run, error)) return false;
  }
  return true;
}

static bool scatter_runs(TokenReader *reader, GError **error) {
  if (!reader->runs && !start_runs(reader, error)) return false;
  for (RunCursor *run = reader->runs; run < reader->runs + reader->view->types; run++) {
    while (run->at.position < reader->first + reader->count) {
      reader->ids[run->at.position - reader->first] = run->id;
      if (!step(reader->view, run, error)) return false;
    }
  }
  mapped_file_release(reader->view->data, 0, reader->view->data->size);
  return true;
}

bool token_reader_next(const CwbcContext *context, TokenReader *reader, GError **error) {
  const TokenView *view = reader->view;
  reader->first += (uint32_t)reader->count;
  reader->count = MIN(WINDOW, view->tokens - reader->first);
  if (reader->count == 0) return true;
  if (!reader->ids) reader->ids = array_new(reader->count, sizeof *reader->ids, error);
  if (!reader->ids || !context_continue(context, error)) return false;
  if (view_kind_info(view->kind)->inverted) return scatter_runs(reader, error);
  return view_read_tokens(view, reader->first, reader->count, reader->ids, error);
}
