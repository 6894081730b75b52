/* Cuts what is to be printed into blocks, renders them in parallel, and writes them in order. */
#include "base/parallel.h"
#include "decode/delimiters.h"
#include "decode/render.h"
#include "decode/round_trip.h"
#include "format/huffman.h"

enum {
  BLOCK_BYTES = 256 << 10, /* of values: a block's text should stay in the cache until written */
  BLOCK_STEP = 4 * HUFFMAN_BLOCK, /* what the Huffman decoder takes at once */
  BLOCK_PARTS = 4096,
  TOKENS_PER_TYPE = 4,
};

typedef struct {
  Buffer parts;               /* of Piece */
  const PrintedTypes **types; /* by column; NULL if they were not spelled when it was taken */
  Buffer text;
} OutputBlock;

typedef struct {
  const Printout *printout;
  TextWriter *writer;
  PassageReader *reader;
  OutputBlock *blocks;  /* one a slot */
  Renderer **renderers; /* one a worker */
  uint32_t block_tokens;

  Passage passage; /* the one being cut */
  uint32_t next;
  bool in_passage, at_end;
  GError *reader_error; /* with the ranges; it waits until those before it are printed */

  PrintedTypes *types; /* one set a column */
  uint64_t tokens_asked;
} Decoding;

/* ---- Taking ---- */

/* A table of all types repays its time and memory only if each is printed several times. So it is
 * put off until that many tokens have been asked for: a few matches from a huge corpus come at
 * once, and a column of unique values never gets one. */
static bool prepare_types_if_due(Decoding *decoding, OutputBlock *block, GError **error) {
  const Printout *printout = decoding->printout;
  if (!block->types) block->types = g_new0(const PrintedTypes *, printout->columns->len);
  for (size_t column = 0; column < printout->columns->len; column++) {
    PrintedTypes *printed = &decoding->types[column];
    const uint32_t types = cwbc_column_types(SHOWN_COLUMN(printout, column)->column);
    if (decoding->tokens_asked / TOKENS_PER_TYPE < types) continue;
    if (!printed->cells && !printed_types_make(printed, printout, column, NULL, types, error))
      return false;
    block->types[column] = printed;
  }
  return true;
}

static bool begin_passage(Decoding *decoding) {
  if (decoding->at_end || decoding->reader_error ||
      !passage_reader_next(decoding->reader, &decoding->passage, &decoding->at_end,
                           &decoding->reader_error) ||
      decoding->at_end) {
    return false;
  }
  const CwbcRange range = decoding->passage.range;
  const uint64_t tokens = MAX(range.last - range.first + 1, HUFFMAN_BLOCK);
  if (!decoding->passage.is_gap) decoding->tokens_asked += tokens;
  decoding->next = range.first;
  decoding->in_passage = true;
  return true;
}

/* Cuts at multiples of the block size, where no compressed block is split. Returns the tokens. */
static size_t cut_part(Decoding *decoding, Buffer *parts) {
  const uint32_t first = decoding->next;
  const uint32_t border = first - first % decoding->block_tokens + decoding->block_tokens;
  const PassagePart part = {decoding->passage,
                            {first, MIN(border - 1, decoding->passage.range.last)}};
  BUFFER_PUSH(parts, part);
  decoding->next = part.range.last + 1;
  decoding->in_passage = part.range.last < part.passage.range.last;
  return decoding->next - first;
}

static bool take_block(void *data, size_t slot, bool *end, GError **error) {
  Decoding *decoding = data;
  OutputBlock *block = &decoding->blocks[slot];
  block->parts.size = 0;
  size_t tokens = 0;
  for (size_t count = 0; count < BLOCK_PARTS && tokens < decoding->block_tokens; count++) {
    /* Whoever feeds the ranges may be waiting for the answer to those so far. */
    const bool would_wait = count > 0 && !passage_reader_ready(decoding->reader);
    if (!decoding->in_passage && (would_wait || !begin_passage(decoding))) break;
    tokens += cut_part(decoding, &block->parts);
  }
  *end = tokens == 0;
  if (*end && decoding->reader_error) {
    g_propagate_error(error, g_steal_pointer(&decoding->reader_error));
    return false;
  }
  return buffer_check(&block->parts, error) && prepare_types_if_due(decoding, block, error);
}

/* ---- Rendering and writing ---- */

static bool render_block(void *data, size_t slot, size_t worker, GError **error) {
  const Decoding *decoding = data;
  OutputBlock *block = &decoding->blocks[slot];
  Renderer **renderer = &decoding->renderers[worker];
  if (!*renderer) *renderer = renderer_new(decoding->printout);
  /* Blocks share cache lines, and a buffer's size changes with each token. */
  Buffer text = block->text;
  const PassagePart *parts = BUFFER_ITEMS(&block->parts, PassagePart);
  bool rendered = true;
  for (size_t i = 0; i < BUFFER_COUNT(&block->parts, PassagePart) && rendered; i++) {
    rendered = render_part(*renderer, &text, &parts[i], block->types, error);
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

static uint32_t tokens_in_block(const Printout *printout) {
  size_t line_size = 0;
  for (size_t i = 0; i < printout->columns->len; i++) {
    const Lexicon *lexicon = column_lexicon(SHOWN_COLUMN(printout, i)->column);
    line_size += MAX(lexicon->size / MAX(lexicon->types, 1), sizeof(uint32_t));
  }
  const size_t steps = BLOCK_BYTES / MAX(line_size, 1) / BLOCK_STEP;
  return (uint32_t)MAX(steps, 1) * BLOCK_STEP;
}

static bool print_passages(const CwbcContext *context, const Printout *printout,
                           PassageReader *reader, TextWriter *writer, GError **error) {
  static const PipelineSteps STEPS = {take_block, render_block, write_block, NULL};
  const size_t slots = pipeline_slots(context);
  g_autofree OutputBlock *blocks = g_new0(OutputBlock, slots);
  g_autofree Renderer **renderers = g_new0(Renderer *, context->threads);
  g_autofree PrintedTypes *types = g_new0(PrintedTypes, printout->columns->len);
  Decoding decoding = {.printout = printout,
                       .writer = writer,
                       .reader = reader,
                       .blocks = blocks,
                       .renderers = renderers,
                       .block_tokens = tokens_in_block(printout),
                       .types = types};

  const bool printed = pipeline_run(context, &STEPS, &decoding, error);

  for (size_t i = 0; i < slots; i++) {
    buffer_clear(&blocks[i].parts);
    buffer_clear(&blocks[i].text);
    g_free(blocks[i].types);
  }
  for (size_t i = 0; i < context->threads; i++) renderer_free(renderers[i]);
  for (size_t i = 0; i < printout->columns->len; i++) printed_types_clear(&types[i]);
  g_clear_error(&decoding.reader_error);
  return printed;
}

bool cwbc_decode(CwbcContext *context, const CwbcCorpus *corpus, const CwbcDecodeOptions *options,
                 CwbcWriteFunc write, void *data, GError **error) {
  g_autoptr(Printout) printout = printout_new(context, corpus, options, error);
  g_autoptr(PassageReader) reader = printout ? passage_reader_new(context, printout, error) : NULL;
  if (!reader) return false;
  g_auto(TextWriter) writer = {.context = context, .write = write, .data = data};
  if (options->form == CWBC_FORM_ROUND_TRIP) {
    if (!round_trip_check(context, printout, error)) return false;
    put_round_trip_start(&writer.text, printout);
  }
  put_document_start(&writer.text, printout);
  if (!text_writer_flush(&writer, error) ||
      !print_passages(context, printout, reader, &writer, error)) {
    return false;
  }
  put_document_end(&writer.text, printout);
  return text_writer_flush(&writer, error);
}
