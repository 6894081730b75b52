/* Reads the four kinds of view, and derives their offsets where the stored ones are wrong. */
#include "verify/token_view.h"

#include "format/bits.h"

enum { POSITIONS_AT_ONCE = 1024, RELEASE_BYTES = 1 << 20 };

static const ViewKindInfo VIEW_KINDS[VIEW_KIND_COUNT] = {
    [VIEW_PLAIN_TOKENS] = {COMPONENT_CORPUS, COMPONENT_COUNT, 1 << COMPONENT_CORPUS, false},
    [VIEW_HUFFMAN] = {COMPONENT_CIS, COMPONENT_CISSYNC, COMPONENTS_HUFFMAN, false},
    [VIEW_PLAIN_INDEX] = {COMPONENT_REVCORP, COMPONENT_REVCIDX, COMPONENTS_PLAIN_INDEX, true},
    [VIEW_GOLOMB] = {COMPONENT_CRC, COMPONENT_CRCIDX, COMPONENTS_GOLOMB, true},
};

const ViewKindInfo *view_kind_info(ViewKind kind) { return &VIEW_KINDS[kind]; }

bool view_set_code(TokenView *view, const MappedFile *code, GError **error) {
  const char *fault = huffman_decoder_init(&view->decoder, code, view->data, &view->offsets);
  if (fault) return file_fault(error, "is unusable: %s", fault);
  view->tokens = view->decoder.tokens;
  return view->decoder.types == view->types ||
         file_fault(error, "is damaged or stale: it has codes for %u types, but there are %u",
                    view->decoder.types, view->types);
}

/* ---- Offsets ---- */

size_t view_offset_count(const TokenView *view) {
  return view->kind == VIEW_HUFFMAN ? huffman_blocks(view->tokens) : view->types;
}

static uint64_t offset_limit(const CwbcContext *context, const TokenView *view) {
  if (view->kind == VIEW_PLAIN_INDEX) return INT32_MAX;
  return view->kind == VIEW_HUFFMAN ? context->limits.huffman_offset
                                    : context->limits.golomb_offset;
}

bool view_adopt_offsets(const CwbcContext *context, TokenView *view, const MappedFile *stored) {
  view->offsets = *stored;
  return view->data->size <= offset_limit(context, view) && stored->size > 0 &&
         stored->size == 4 * view_offset_count(view) && load_be32(stored->data) == 0;
}

/* A pass that decodes the data from its start, to find where each block or run begins. */
typedef struct {
  const CwbcContext *context;
  TokenView *view;
  size_t offset, released;
  uint64_t limit;
} OffsetScan;

static bool note_offset(OffsetScan *scan, GError **error) {
  if (scan->offset > scan->limit) return file_fault(error, "is too large for CWB's 32-bit offsets");
  push_be32(&scan->view->derived, (uint32_t)scan->offset);
  return true;
}

static bool release_scanned(OffsetScan *scan, size_t reached, GError **error) {
  if (reached - scan->released < RELEASE_BYTES) return true;
  mapped_file_release(scan->view->data, scan->released, reached - scan->released);
  scan->released = reached;
  return context_continue(scan->context, error);
}

static bool scan_blocks(OffsetScan *scan, GError **error) {
  const TokenView *view = scan->view;
  for (size_t first = 0; first < view->tokens; first += HUFFMAN_BLOCK) {
    const uint8_t *bytes = view->data->data + scan->offset;
    const size_t size = view->data->size - scan->offset;
    uint32_t ids[HUFFMAN_BLOCK];
    uint64_t bits = 0;
    if (!note_offset(scan, error)) return false;
    if (!huffman_decode_bytes(&view->decoder, bytes, size, MIN(HUFFMAN_BLOCK, view->tokens - first),
                              ids, &bits)) {
      return file_fault(error, "is %s: the tokens from position %zu on cannot be decoded",
                        bits > 8 * (uint64_t)size ? "cut short or damaged" : "damaged", first);
    }
    const size_t used = (size_t)(bits + 7) / 8;
    if (!is_padded_to(bytes, bits, used)) {
      return file_fault(error, "is damaged: the block at position %zu does not end in zero bits",
                        first);
    }
    scan->offset += used;
    if (!release_scanned(scan, scan->offset, error)) return false;
  }
  return true;
}

static bool fail_run(uint32_t id, GError **error) {
  return file_fault(
      error,
      "is damaged or stale: the positions of id %u do not ascend within the corpus, or "
      "are not as many as its tokens",
      id);
}

static GolombRun golomb_run_at(const TokenView *view, GolombCache *codes, uint32_t id, size_t start,
                               size_t end) {
  return (GolombRun){.code = golomb_cached_code(codes, view->frequencies[id]),
                     .tokens = view->tokens,
                     .bytes = view->data->data + start,
                     .size = end - start,
                     .readable = view->data->size - start};
}

static bool scan_runs(OffsetScan *scan, GError **error) {
  const TokenView *view = scan->view;
  GolombCache codes = {.tokens = view->tokens};
  for (uint32_t id = 0; id < view->types; id++) {
    GolombRun run = golomb_run_at(view, &codes, id, scan->offset, view->data->size);
    if (!note_offset(scan, error)) return false;
    for (size_t done = 0; done < view->frequencies[id]; done += POSITIONS_AT_ONCE) {
      uint32_t positions[POSITIONS_AT_ONCE];
      if (!golomb_decode(&run, MIN(POSITIONS_AT_ONCE, view->frequencies[id] - done), positions)) {
        if (run.bit <= 8 * (uint64_t)run.size) return fail_run(id, error);
        return file_fault(error, "is cut short or stale: it ends within the positions of id %u",
                          id);
      }
      if (!release_scanned(scan, scan->offset + (size_t)(run.bit / 8), error)) return false;
    }
    run.size = (size_t)(run.bit + 7) / 8;
    if (!golomb_run_is_used_up(&run)) return fail_run(id, error);
    scan->offset += run.size;
  }
  return true;
}

static bool scan_data(OffsetScan *scan, GError **error) {
  const size_t size = scan->view->data->size;
  if (!(scan->view->kind == VIEW_HUFFMAN ? scan_blocks : scan_runs)(scan, error)) return false;
  return scan->offset == size ||
         file_fault(error, "is damaged or stale: the codes end after %zu of its %zu bytes",
                    scan->offset, size);
}

static bool add_up_frequencies(OffsetScan *scan, GError **error) {
  for (uint32_t id = 0; id < scan->view->types; id++) {
    if (!note_offset(scan, error)) return false;
    scan->offset += scan->view->frequencies[id];
  }
  return true;
}

bool view_derive_offsets(const CwbcContext *context, TokenView *view, GError **error) {
  OffsetScan scan = {context, view, .limit = offset_limit(context, view)};
  buffer_clear(&view->derived);
  const bool found =
      (view->kind == VIEW_PLAIN_INDEX ? add_up_frequencies : scan_data)(&scan, error);
  view->offsets = (MappedFile){(const uint8_t *)view->derived.data, view->derived.size, true};
  return found && buffer_check(&view->derived, error);
}

/* ---- Tokens ---- */

static bool read_plain_tokens(const TokenView *view, uint32_t first, size_t count, uint32_t *ids,
                              GError **error) {
  const uint8_t *stored = view->data->data + 4 * (size_t)first;
  const uint32_t types = view->types;
  for (size_t i = 0; i < count; i++) {
    ids[i] = load_be32(stored + 4 * i);
    if (G_LIKELY(ids[i] < types)) continue;
    return file_fault(error, "has the id %u at position %zu, but there are only %u types", ids[i],
                      first + i, types);
  }
  mapped_file_release(view->data, 4 * (size_t)first, 4 * count);
  return true;
}

bool view_read_tokens(const TokenView *view, uint32_t first, size_t count, uint32_t *ids,
                      GError **error) {
  if (view->kind == VIEW_PLAIN_TOKENS) return read_plain_tokens(view, first, count, ids, error);
  if (!huffman_decode(&view->decoder, first, count, ids)) {
    return file_fault(error, "is damaged: the tokens from position %u on cannot be decoded", first);
  }
  const size_t start = huffman_block_offset(&view->decoder, first);
  mapped_file_release(view->data, start,
                      huffman_block_offset(&view->decoder, first + count) - start);
  return true;
}

/* ---- Runs ---- */

bool view_start_run(const TokenView *view, GolombCache *codes, uint32_t id, RunCursor *run,
                    GError **error) {
  const size_t start = load_be32(view->offsets.data + 4 * (size_t)id);
  *run = (RunCursor){.id = id, .left = view->frequencies[id]};
  if (view->kind == VIEW_PLAIN_INDEX) {
    run->at.bytes = view->data->data + 4 * start;
    return true;
  }
  const size_t end =
      id + 1 < view->types ? load_be32(view->offsets.data + 4 * (size_t)id + 4) : view->data->size;
  if (start > end || end > view->data->size || (run->left == 0 && start != end)) {
    return fail_run(id, error);
  }
  run->at = golomb_run_at(view, codes, id, start, end);
  return true;
}

static bool read_plain_run(GolombRun *at, uint32_t tokens, size_t count, uint32_t *positions) {
  const uint8_t *stored = at->bytes + at->bit / 8;
  uint64_t lowest = at->bit == 0 ? 0 : (uint64_t)at->position + 1;
  bool ascending = true;
  for (size_t i = 0; i < count; i++) {
    positions[i] = load_be32(stored + 4 * i);
    ascending &= positions[i] >= lowest;
    lowest = (uint64_t)positions[i] + 1;
  }
  at->bit += 32 * (uint64_t)count;
  at->position = (uint32_t)(lowest - 1);
  return ascending && lowest <= tokens;
}

bool view_read_run(const TokenView *view, RunCursor *run, size_t count, uint32_t *positions,
                   GError **error) {
  run->left -= (uint32_t)count;
  const bool sound = view->kind == VIEW_PLAIN_INDEX
                         ? read_plain_run(&run->at, view->tokens, count, positions)
                         : golomb_decode(&run->at, count, positions) &&
                               (run->left > 0 || golomb_run_is_used_up(&run->at));
  return sound || fail_run(run->id, error);
}

/* ---- Reading in the order of positions ---- */

/* Each window of an inverted view costs a look at every type, so there should be few. */
enum { WINDOW = 1 << 23 };

void token_reader_clear(TokenReader *reader) {
  array_free(reader->ids);
  array_free(reader->runs);
}

static bool next_position(const TokenView *view, RunCursor *run, GError **error) {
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
    if (!view_start_run(view, &codes, id, run, error) || !next_position(view, run, error))
      return false;
  }
  return true;
}

/* Fills the window from an inverted view: each type writes its id at its positions in the
 * window. */
static bool scatter_runs(TokenReader *reader, GError **error) {
  if (!reader->runs && !start_runs(reader, error)) return false;
  for (RunCursor *run = reader->runs; run < reader->runs + reader->view->types; run++) {
    while (run->at.position < reader->first + reader->count) {
      reader->ids[run->at.position - reader->first] = run->id;
      if (!next_position(reader->view, run, error)) return false;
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
