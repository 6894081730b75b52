/* Cuts what is to be printed into blocks, renders them in parallel, and writes them in order. */
#include "base/parallel.h"
#include "decode/frame.h"
#include "decode/render.h"
#include "decode/round_trip.h"
#include "format/huffman.h"

enum {
  BLOCK_BYTES = 256 << 10, /* of values: a block's text should stay in the cache until written */
  BLOCK_STEP = 4 * HUFFMAN_BLOCK, /* what the Huffman decoder takes at once */
  BLOCK_PIECES = 4096,
  TOKENS_A_SPELLING = 4,
};

typedef struct {
  Buffer pieces;           /* of Piece */
  const Spellings **types; /* by column; NULL if they were not spelled when it was taken */
  Buffer text;
} Block;

typedef struct {
  const Plan *plan;
  TextWriter *writer;
  SpanSource *source;
  Block *blocks;        /* one a slot */
  Renderer **renderers; /* one a worker */
  uint32_t block_tokens;

  Span span; /* the one being cut */
  uint32_t next;
  bool in_span, is_used_up;
  GError *trouble; /* with the ranges; it waits until those before it are printed */

  Spellings *types; /* one set a column */
  uint64_t tokens_asked;
} Decoding;

/* ---- Taking ---- */

/* A table of all types repays its time and memory only if each is printed several times. So it is
 * put off until that many tokens have been asked for: a few matches from a huge corpus come at
 * once, and a column of unique values never gets one. */
static bool spell_types_if_due(Decoding *decoding, Block *block, GError **error) {
  const Plan *plan = decoding->plan;
  if (!block->types) block->types = g_new0(const Spellings *, plan->columns->len);
  for (size_t column = 0; column < plan->columns->len; column++) {
    Spellings *table = &decoding->types[column];
    const uint32_t types = cwbc_column_types(PLAN_COLUMN(plan, column)->column);
    if (decoding->tokens_asked / TOKENS_A_SPELLING < types) continue;
    if (!table->cells && !spellings_make(table, plan, column, NULL, types, error)) return false;
    block->types[column] = table;
  }
  return true;
}

static bool begin_span(Decoding *decoding) {
  if (decoding->is_used_up || decoding->trouble ||
      !span_source_next(decoding->source, &decoding->span, &decoding->is_used_up,
                        &decoding->trouble) ||
      decoding->is_used_up) {
    return false;
  }
  const CwbcRange range = decoding->span.range;
  const uint64_t tokens = MAX(range.last - range.first + 1, HUFFMAN_BLOCK);
  if (!decoding->span.is_gap) decoding->tokens_asked += tokens;
  decoding->next = range.first;
  decoding->in_span = true;
  return true;
}

/* Cuts at multiples of the block size, where no compressed block is split. Returns the tokens. */
static size_t cut_piece(Decoding *decoding, Buffer *pieces) {
  const uint32_t first = decoding->next;
  const uint32_t border = first - first % decoding->block_tokens + decoding->block_tokens;
  const Piece piece = {decoding->span, {first, MIN(border - 1, decoding->span.range.last)}};
  BUFFER_PUSH(pieces, piece);
  decoding->next = piece.range.last + 1;
  decoding->in_span = piece.range.last < piece.span.range.last;
  return decoding->next - first;
}

static bool take_block(void *data, size_t slot, bool *end, GError **error) {
  Decoding *decoding = data;
  Block *block = &decoding->blocks[slot];
  block->pieces.size = 0;
  size_t tokens = 0;
  for (size_t count = 0; count < BLOCK_PIECES && tokens < decoding->block_tokens; count++) {
    /* Whoever feeds the ranges may be waiting for the answer to those so far. */
    const bool would_wait = count > 0 && !span_source_ready(decoding->source);
    if (!decoding->in_span && (would_wait || !begin_span(decoding))) break;
    tokens += cut_piece(decoding, &block->pieces);
  }
  *end = tokens == 0;
  if (*end && decoding->trouble) {
    g_propagate_error(error, g_steal_pointer(&decoding->trouble));
    return false;
  }
  return buffer_check(&block->pieces, error) && spell_types_if_due(decoding, block, error);
}

/* ---- Rendering and writing ---- */

static bool render_block(void *data, size_t slot, size_t worker, GError **error) {
  const Decoding *decoding = data;
  Block *block = &decoding->blocks[slot];
  Renderer **renderer = &decoding->renderers[worker];
  if (!*renderer) *renderer = renderer_new(decoding->plan);
  /* Blocks share cache lines, and a buffer's size changes with each token. */
  Buffer text = block->text;
  const Piece *pieces = BUFFER_ITEMS(&block->pieces, Piece);
  bool rendered = true;
  for (size_t i = 0; i < BUFFER_COUNT(&block->pieces, Piece) && rendered; i++) {
    rendered = render_piece(*renderer, &text, &pieces[i], block->types, error);
  }
  block->text = text;
  /* A failure leaves the renderer midway, and earlier blocks may yet come to this worker. */
  if (!rendered) renderer_free(g_steal_pointer(renderer));
  return rendered;
}

static bool write_block(void *data, size_t slot, GError **error) {
  const Decoding *decoding = data;
  return text_writer_write(decoding->writer, &decoding->blocks[slot].text, error);
}

static uint32_t tokens_in_block(const Plan *plan) {
  size_t line_size = 0;
  for (size_t i = 0; i < plan->columns->len; i++) {
    const Lexicon *lexicon = column_lexicon(PLAN_COLUMN(plan, i)->column);
    line_size += MAX(lexicon->size / MAX(lexicon->types, 1), sizeof(uint32_t));
  }
  const size_t steps = BLOCK_BYTES / MAX(line_size, 1) / BLOCK_STEP;
  return (uint32_t)MAX(steps, 1) * BLOCK_STEP;
}

static bool print_spans(const CwbcContext *context, const Plan *plan, SpanSource *source,
                        TextWriter *writer, GError **error) {
  static const PipelineSteps STEPS = {take_block, render_block, write_block, NULL};
  const size_t slots = pipeline_slots(context);
  g_autofree Block *blocks = g_new0(Block, slots);
  g_autofree Renderer **renderers = g_new0(Renderer *, context->threads);
  g_autofree Spellings *types = g_new0(Spellings, plan->columns->len);
  Decoding decoding = {.plan = plan,
                       .writer = writer,
                       .source = source,
                       .blocks = blocks,
                       .renderers = renderers,
                       .block_tokens = tokens_in_block(plan),
                       .types = types};

  const bool printed = pipeline_run(context, &STEPS, &decoding, error);

  for (size_t i = 0; i < slots; i++) {
    buffer_clear(&blocks[i].pieces);
    buffer_clear(&blocks[i].text);
    g_free(blocks[i].types);
  }
  for (size_t i = 0; i < context->threads; i++) renderer_free(renderers[i]);
  for (size_t i = 0; i < plan->columns->len; i++) spellings_clear(&types[i]);
  g_clear_error(&decoding.trouble);
  return printed;
}

bool cwbc_decode(CwbcContext *context, const CwbcCorpus *corpus, const CwbcDecodeOptions *options,
                 CwbcWriteFunc write, void *data, GError **error) {
  g_autoptr(Plan) plan = plan_new(context, corpus, options, error);
  g_autoptr(SpanSource) source = plan ? span_source_new(context, plan, error) : NULL;
  if (!source) return false;
  g_auto(TextWriter) writer = {.context = context, .write = write, .data = data};
  if (options->form == CWBC_FORM_ROUND_TRIP) {
    if (!round_trip_check(context, plan, error)) return false;
    put_round_trip_start(&writer.text, plan);
  }
  put_document_start(&writer.text, plan);
  if (!text_writer_flush(&writer, error) || !print_spans(context, plan, source, &writer, error)) {
    return false;
  }
  put_document_end(&writer.text, plan);
  return text_writer_flush(&writer, error);
}
