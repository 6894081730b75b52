/* Decodes a corpus: renders blocks of text in parallel, and writes them in order.
 *
 *     options  ->  Printout        which attributes, and in which form        printout.c
 *                  Passages        which positions: all, or each match
 *     take         OutputBlock     parts of passages; one thread at a time
 *     render       its text        many blocks at once                        render.c
 *     write                        in the order of taking
 *
 * Blocks in parallel. The text at a position depends on nothing that was printed before it: a
 * renderer finds the regions there by a binary search, and a compressed column can be entered at
 * every 128th token. So a passage can be cut anywhere. With 1,024 tokens to a block, the passage
 * 1000-2499 has the parts 1000-1023, 1024-2047 and 2048-2499. A block takes parts until it has at
 * least 1,024 tokens: here the first two, and with short matches many.
 *
 * Types escaped once. A corpus has far fewer types than tokens. So each type is escaped once, as
 * "R&D" to "R&amp;D", into a table that all threads read, and printing a token is one copy from
 * that table (token_lines.c). */
#include "base/parallel.h"
#include "decode/render.h"
#include "decode/round_trip.h"
#include "format/huffman.h"
#include "io/lines.h"

enum {
  BLOCK_BYTES = 256 << 10,        /* of values, so that a block's text stays in the cache */
  BLOCK_STEP = 4 * HUFFMAN_BLOCK, /* what the Huffman decoder takes at once */
  BLOCK_PARTS = 4096,
  TOKENS_PER_TYPE = 4,
};

/* ---- Passages ----
 *
 * They come from one of three places.
 *
 * - Without -f or -p, from the extent that -s and -e leave.
 * - With them, each line of the input is a match, in any order.
 * - For a subcorpus the lines must be sorted, and the gaps are passages too, because their tags are
 *   printed. With 10 tokens, the line "3 5" gives the gap 0-2, then 3-5, then the gap 6-9. */

typedef struct {
  const Printout *printout;
  LineReader *lines; /* NULL if the printout's extent is printed */
  uint64_t matches;
  uint32_t next;       /* the first position that is still to come, unless matches are printed */
  uint32_t next_asked; /* the lowest position that a subcorpus may ask for next */
  Passage pending;     /* a subcorpus's next range, while the gap before it is given */
  bool has_pending, at_end;
} PassageReader;

/* Whether the next passage can be had without waiting for input. */
static bool passage_reader_ready(const PassageReader *reader) {
  return !reader->lines || reader->has_pending || line_reader_ready(reader->lines);
}

/* Finds the context region around `position`; without one, the range is that position alone. */
static bool find_context(const Printout *printout, uint32_t position, CwbcRange *range,
                         GError **error) {
  const uint32_t number =
      printout->context ? cwbc_structure_at(printout->context, position) : CWBC_NONE;
  *range = (CwbcRange){position, position};
  return number == CWBC_NONE || cwbc_structure_region(printout->context, number, range, error);
}

static bool add_context(const Printout *printout, Passage *passage, GError **error) {
  CwbcRange at_first;
  CwbcRange at_last;
  if (!find_context(printout, passage->asked.first, &at_first, error) ||
      !find_context(printout, passage->asked.last, &at_last, error)) {
    return false;
  }
  passage->range = (CwbcRange){at_first.first, MIN(at_last.last, printout->tokens - 1)};
  return true;
}

/* With a context, and in the horizontal form, each token is a passage of its own. */
static bool next_in_extent(PassageReader *reader, Passage *passage, bool *end, GError **error) {
  const Printout *printout = reader->printout;
  *end = printout->tokens == 0 || reader->next > printout->extent.last;
  if (*end) return true;
  const bool singly = printout->context || printout->options.form == CWBC_FORM_HORIZONTAL;
  *passage = (Passage){.asked = {reader->next, singly ? reader->next : printout->extent.last}};
  reader->next = passage->asked.last + 1;
  return add_context(printout, passage, error);
}

static const char *after_blanks(const char *at) { return at + strspn(at, " \t"); }

static bool read_position(const PassageReader *reader, const char **at, uint32_t *position,
                          GError **error) {
  const size_t length = strcspn(*at, " \t");
  uint64_t number = 0;
  size_t digits = 0;
  for (; g_ascii_isdigit((*at)[digits]); digits++) {
    number = MIN(10 * number + (uint64_t)((*at)[digits] - '0'), UINT32_MAX);
  }
  if (digits < length || number >= reader->printout->tokens) {
    g_autofree char *shown = excerpt(*at, length);
    return line_reader_fail(reader->lines, error,
                            "'%s' is not a position in the corpus\nStart each line with one number "
                            "or two, each below %u.",
                            shown, reader->printout->tokens);
  }
  *position = (uint32_t)number;
  *at = after_blanks(*at + length);
  return true;
}

static bool read_match(PassageReader *reader, Passage *passage, bool *end, GError **error) {
  const char *at = "";
  while (*at == '\0') {
    char *line;
    size_t length;
    if (!line_reader_next(reader->lines, &line, &length, error)) return false;
    *end = line == NULL;
    if (*end) return true;
    at = after_blanks(line);
  }
  *passage = (Passage){.number = ++reader->matches};
  CwbcRange *asked = &passage->asked;
  if (!read_position(reader, &at, &asked->first, error)) return false;
  asked->last = asked->first;
  passage->has_two_ends = *at != '\0';
  if (passage->has_two_ends && !read_position(reader, &at, &asked->last, error)) return false;
  if (asked->first > asked->last) {
    return line_reader_fail(reader->lines, error,
                            "the range from %u to %u runs backwards\nPut its first position first.",
                            asked->first, asked->last);
  }
  return add_context(reader->printout, passage, error);
}

/* Reads the next range of a subcorpus. Contexts may overlap where their matches do not, so the
 * tokens that have been printed already are cut off. */
static bool read_pending_range(PassageReader *reader, GError **error) {
  Passage *pending = &reader->pending;
  while (!reader->has_pending && !reader->at_end) {
    if (!read_match(reader, pending, &reader->at_end, error)) return false;
    if (reader->at_end) break;
    if (pending->asked.first < reader->next_asked) {
      return line_reader_fail(reader->lines, error,
                              "position %u is not after the range before it\nThe ranges of a "
                              "subcorpus must be sorted (sort -n) and must not overlap.",
                              pending->asked.first);
    }
    reader->next_asked = pending->asked.last + 1;
    pending->range.first = MAX(pending->range.first, reader->next);
    reader->has_pending = pending->range.first <= pending->range.last;
  }
  return true;
}

static bool next_in_subcorpus(PassageReader *reader, Passage *passage, bool *end, GError **error) {
  if (!read_pending_range(reader, error)) return false;
  const uint32_t gap_end =
      reader->has_pending ? reader->pending.range.first : reader->printout->tokens;
  *end = reader->next == gap_end && !reader->has_pending;
  if (*end) return true;
  if (reader->next < gap_end) {
    const CwbcRange gap = {reader->next, gap_end - 1};
    *passage = (Passage){.asked = gap, .range = gap, .is_gap = true};
  } else {
    *passage = reader->pending;
    reader->has_pending = false;
  }
  reader->next = passage->range.last + 1;
  return true;
}

/* Gives the next passage, or sets `end`. */
static bool passage_reader_next(PassageReader *reader, Passage *passage, bool *end,
                                GError **error) {
  if (!reader->lines) return next_in_extent(reader, passage, end, error);
  if (reader->printout->options.subcorpus) return next_in_subcorpus(reader, passage, end, error);
  return read_match(reader, passage, end, error);
}

/* ---- Taking a block ---- */

typedef struct {
  Buffer parts;               /* of PassagePart */
  const PrintedTypes **types; /* by column; NULL where there was no table yet */
  Buffer text;
} OutputBlock;

typedef struct {
  const Printout *printout;
  TextWriter *writer;
  PassageReader reader;
  OutputBlock *blocks;  /* one for each slot of the pipeline */
  Renderer **renderers; /* one for each worker */
  uint32_t block_tokens;

  Passage passage; /* the one that is being cut into parts */
  uint32_t next;
  bool in_passage, at_end;
  GError *reader_error; /* reported once the passages before it have been printed */

  PrintedTypes *types; /* for each column, the table of all its types */
  uint64_t tokens_asked;
} Decoding;

/* A table of all types repays its time and memory only if each type is printed several times. So it
 * is made only once TOKENS_PER_TYPE tokens for each type have been asked for. A few matches from a
 * huge corpus thus come at once, and a column of unique values gets no table for one pass. */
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

/* Moves on to the next passage. False if there is none, or if it cannot be read. */
static bool begin_passage(Decoding *decoding) {
  if (decoding->at_end || decoding->reader_error ||
      !passage_reader_next(&decoding->reader, &decoding->passage, &decoding->at_end,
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

/* Adds the next part of the passage, and returns its number of tokens. Parts end at multiples of
 * the block size, so that no compressed block is split. */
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
    /* The program that sends the matches may be waiting for the text of those so far. */
    const bool would_wait = count > 0 && !passage_reader_ready(&decoding->reader);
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
  /* Work on a copy: blocks share cache lines, and the size changes with each token. */
  Buffer text = block->text;
  const PassagePart *parts = BUFFER_ITEMS(&block->parts, PassagePart);
  bool rendered = true;
  for (size_t i = 0; i < BUFFER_COUNT(&block->parts, PassagePart) && rendered; i++) {
    rendered = render_part(*renderer, &text, &parts[i], block->types, error);
  }
  block->text = text;
  /* A renderer that has failed is in no usable state, but this worker may get more blocks. */
  if (!rendered) renderer_free(g_steal_pointer(renderer));
  return rendered;
}

static bool write_block(void *data, size_t slot, GError **error) {
  const Decoding *decoding = data;
  return text_writer_write(decoding->writer, &decoding->blocks[slot].text, error);
}

/* As many tokens as have about BLOCK_BYTES of values, judged by the mean length of the types. */
static uint32_t tokens_in_block(const Printout *printout) {
  size_t line_size = 0;
  for (size_t i = 0; i < printout->columns->len; i++) {
    const Lexicon *lexicon = column_lexicon(SHOWN_COLUMN(printout, i)->column);
    line_size += MAX(lexicon->size / MAX(lexicon->types, 1), sizeof(uint32_t));
  }
  const size_t steps = BLOCK_BYTES / MAX(line_size, 1) / BLOCK_STEP;
  return (uint32_t)MAX(steps, 1) * BLOCK_STEP;
}

static bool print_passages(const CwbcContext *context, const Printout *printout, LineReader *lines,
                           TextWriter *writer, GError **error) {
  static const PipelineSteps STEPS = {take_block, render_block, write_block, NULL};
  const size_t slots = pipeline_slots(context);
  g_autofree OutputBlock *blocks = g_new0(OutputBlock, slots);
  g_autofree Renderer **renderers = g_new0(Renderer *, context->threads);
  g_autofree PrintedTypes *types = g_new0(PrintedTypes, printout->columns->len);
  Decoding decoding = {.printout = printout,
                       .writer = writer,
                       .reader = {printout, lines, .next = printout->extent.first},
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
  if (!printout) return false;
  g_autoptr(LineReader) lines = NULL;
  if (options->ranges) {
    lines =
        line_reader_open(context, options->ranges, &(TextStreamOptions){.commands = true}, error);
    if (!lines) return false;
  }
  g_auto(TextWriter) writer = {.context = context, .write = write, .data = data};
  if (options->form == CWBC_FORM_ROUND_TRIP &&
      !round_trip_start(context, printout, &writer.text, error)) {
    return false;
  }
  print_document_start(&writer, printout);
  if (!text_writer_flush(&writer, error) ||
      !print_passages(context, printout, lines, &writer, error)) {
    return false;
  }
  print_document_end(&writer, printout);
  return text_writer_flush(&writer, error);
}
