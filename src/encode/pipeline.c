/* The block pipeline, which encodes a text on several threads.
 *
 * A type's id is its rank by first occurrence, which looks like serial work. But nearly every token
 * has been seen before, and for those the order does not matter. So the text is cut into blocks of
 * whole lines, and each goes through four steps, of which only two are serial:
 *
 *   take    one at a time   find where the block ends (input/block_reader.c)
 *   work    any worker      parse it (input/parse.c), and look up the types that are known
 *   order   in text order   give the new types their ids, the block its corpus position and its
 *                           problems their line numbers; count the tags (tag_balance.c)
 *   finish  any worker      fill in the new ids, and write all ids and tag events
 *
 * Suppose that "the" has the id 0, and that two workers have the next blocks at the same time:
 *
 *             block 1            block 2
 *   text      the  owl  owl      the  fox  owl
 *   work      0    ?    ?        0    ?    ?
 *   order     owl is 1           fox is 2; owl turns out to be 1
 *   finish    0    1    1        0    2    1
 *
 * The ids are those of a serial reading, whatever the number of threads and the size of a block.
 *
 * A worker cannot know what the blocks before its own leave behind. It guesses that its block
 * starts outside any comment and, where tags are not declared, has no new tag or tag attribute. If
 * that is wrong, the ordered step parses the block again. */
#include <inttypes.h>
#include <time.h>

#include "base/parallel.h"
#include "encode/tag_balance.h"

/* The ids of a column or a tag attribute, and where they go. */
typedef struct {
  Interned interned;
  SpoolPiece piece;
} BlockIds;

/* A block with all that the steps make of it. It is reused for a later block. */
typedef struct {
  Block block;
  Parse parse;
  size_t column_count; /* when the block was taken; build learns its columns on the way */
  uint64_t position;   /* in the corpus, of the block's first token */
  BlockIds columns[LIMIT_COLUMNS];
  BlockIds attributes[TAG_TABLE_ROOM];
  SpoolPiece events[TAG_TABLE_ROOM];
} BlockWork;

/* What one thread keeps from block to block. */
typedef struct {
  ParseScratch parse;
  InternWorker intern;
  FieldCache columns[LIMIT_COLUMNS];
  FieldCache attributes[TAG_TABLE_ROOM];
} Worker;

typedef struct {
  EncodedText *encoded;
  BlockReader *reader;
  uint64_t input_size;
  uint64_t blocks_left;
  BlockWork **slots;
  Worker **workers; /* and one more, for the ordered step */
  TagBalance balance;
  _Atomic uint32_t ready_attributes; /* so many tag attributes have a value set */
} TextPipeline;

static Worker *worker_at(TextPipeline *pipeline, size_t index) {
  if (pipeline->workers[index]) return pipeline->workers[index];
  Worker *worker = pipeline->workers[index] = g_new0(Worker, 1);
  worker->intern = (InternWorker){pipeline->encoded->context->kernels, .nfc = &worker->parse.nfc};
  return worker;
}

static bool take(void *data, size_t index, bool *end, GError **error) {
  TextPipeline *pipeline = data;
  *end = pipeline->blocks_left-- == 0;
  if (*end) return true;
  if (!pipeline->slots[index]) pipeline->slots[index] = g_new0(BlockWork, 1);
  BlockWork *slot = pipeline->slots[index];
  if (!block_reader_take(pipeline->reader, &slot->block, end, error)) return false;
  slot->column_count = pipeline->encoded->column_count;
  return true;
}

/* ---- In parallel ---- */

/* A field that goes to no column has to be valid text all the same. */
static void check_unused(const FieldList *list, const Dialect *dialect) {
  for (size_t row = 0; row < list->count && !dialect->clean; row++) {
    const char *text = list->text->data + list->fields[row].offset;
    const size_t length = list->fields[row].length;
    if (is_ascii(text, length) || charset_valid_length(dialect->charset, text, length) == length) {
      continue;
    }
    problem_note_refused(list->problems, dialect->charset, (SourceLine){NULL, list->lines[row]},
                         text, length);
  }
}

static bool intern_columns(const EncodedText *encoded, Worker *worker, BlockWork *slot,
                           GError **error) {
  Parse *parse = &slot->parse;
  const Dialect *dialect = &BUFFER_ITEMS(&slot->block.segments, Segment)->input->dialect;
  size_t next = 0;
  for (size_t field = 0; field < slot->block.width; field++) {
    const FieldList list = {&slot->block.text,
                            parse_column(parse, field),
                            parse->rows,
                            BUFFER_ITEMS(&parse->row_lines, uint32_t),
                            1,
                            &parse->problems};
    if (next == slot->column_count || encoded->columns[next].field != field) {
      if (field > 0 || !dialect->numbered) check_unused(&list, dialect);
      continue;
    }
    if (!intern_known(&encoded->columns[next].value_set, &worker->intern, &worker->columns[next],
                      &list, &slot->columns[next].interned, error)) {
      return false;
    }
    next++;
  }
  return true;
}

static bool intern_attributes(const EncodedText *encoded, Worker *worker, BlockWork *slot,
                              GError **error) {
  for (size_t i = 0; i < slot->parse.attributes_used; i++) {
    const TagValues *values = &slot->parse.values[i];
    const size_t count = BUFFER_COUNT(&values->fields, Slice);
    const FieldList list = {&slot->block.text,
                            BUFFER_ITEMS(&values->fields, Slice),
                            count,
                            count ? &BUFFER_ITEMS(&values->owners, ValueOwner)->line : NULL,
                            sizeof(ValueOwner) / sizeof(uint32_t),
                            &slot->parse.problems};
    if (!intern_known(&encoded->attributes[i].value_set, &worker->intern, &worker->attributes[i],
                      &list, &slot->attributes[i].interned, error)) {
      return false;
    }
  }
  return true;
}

static bool work(void *data, size_t index, size_t worker_index, GError **error) {
  TextPipeline *pipeline = data;
  const EncodedText *encoded = pipeline->encoded;
  BlockWork *slot = pipeline->slots[index];
  Worker *worker = worker_at(pipeline, worker_index);
  const ParseSetting setting = {encoded->context->kernels, encoded->tags, false, COMMENT_NONE};
  if (!block_load(&slot->block, error) ||
      !parse_block(&setting, &worker->parse, &slot->block, &slot->parse, error)) {
    return false;
  }
  slot->parse.needs_turn |= slot->parse.attributes_used > atomic_load(&pipeline->ready_attributes);
  return slot->parse.needs_turn || (intern_columns(encoded, worker, slot, error) &&
                                    intern_attributes(encoded, worker, slot, error));
}

/* ---- In order ---- */

/* Makes a value set for each new tag attribute. Its id 0 is the empty value, or the empty set. */
static bool ready_attributes(TextPipeline *pipeline, GError **error) {
  EncodedText *encoded = pipeline->encoded;
  for (uint32_t i = pipeline->ready_attributes; i < encoded->tags->attribute_count; i++) {
    const KnownKey *declared = &encoded->tags->attributes[i];
    ValueSet *value_set = &encoded->attributes[i].value_set;
    *value_set = (ValueSet){string_set_new(), encoded->tag_rules};
    value_set->rules.feature_set = declared->feature_set;
    /* A tag whose text is stored is read by CWB's rules, in build too. */
    if (encoded->tags->structures[declared->structure].tag_text != CWBC_NONE) {
      value_set->rules.entities = declared->key ? ENTITIES_NAMED : ENTITIES_KEPT;
    }
    uint32_t id = 0;
    if (!string_set_add(value_set->strings, "|", declared->feature_set, &id, error)) return false;
    atomic_store(&pipeline->ready_attributes, i + 1);
  }
  return true;
}

/* Parses and looks up a block again, now that all before it are known. The worker's guess is wrong
 * so seldom that nothing cleverer is needed. */
static bool work_in_turn(TextPipeline *pipeline, BlockWork *slot, GError **error) {
  const EncodedText *encoded = pipeline->encoded;
  Worker *worker = worker_at(pipeline, encoded->context->threads);
  const ParseSetting setting = {encoded->context->kernels, encoded->tags, true,
                                pipeline->balance.open_comment};
  return parse_block(&setting, &worker->parse, &slot->block, &slot->parse, error) &&
         ready_attributes(pipeline, error) && intern_columns(encoded, worker, slot, error) &&
         intern_attributes(encoded, worker, slot, error);
}

static bool check_tokens(const TextPipeline *pipeline, const BlockWork *slot, GError **error) {
  const EncodedText *encoded = pipeline->encoded;
  const uint64_t limit = encoded->context->limits.tokens;
  if (encoded->will_be_split || encoded->tokens + slot->parse.rows <= limit) return true;
  const uint32_t line = BUFFER_ITEMS(&slot->parse.row_lines, uint32_t)[limit - encoded->tokens];
  const SourceLine where = tag_balance_line(&pipeline->balance, &slot->block, line);
  return fail(error, CWBC_ERROR_LIMIT,
              "%s:%" PRIu64 ": more than %" PRIu64
              " tokens, which is all that one CWB corpus can hold\nSplit the text into several "
              "corpora with 'cwbc build --split-at TOKENS'.",
              where.input->name, where.line, limit);
}

static bool order_columns(EncodedText *encoded, BlockWork *slot, GError **error) {
  for (size_t i = 0; i < slot->column_count; i++) {
    EncodedColumn *column = &encoded->columns[i];
    BlockIds *block_ids = &slot->columns[i];
    const StringSet *types = column->value_set.strings;
    if (!intern_new_types(&column->value_set, &slot->block.text, &block_ids->interned, error)) {
      return false;
    }
    if (!encoded->will_be_split &&
        !check_lexicon_size(encoded->context, column->name, string_set_bytes(types), error)) {
      return false;
    }
    if (encoded->store && !column->output &&
        !spool_reserve(encoded->store, &column->ids, encoded->tokens, slot->parse.rows,
                       string_set_count(types), &block_ids->piece, error)) {
      return false;
    }
  }
  return true;
}

static bool order_tags(EncodedText *encoded, BlockWork *slot, GError **error) {
  const Parse *parse = &slot->parse;
  for (size_t i = 0; i < parse->attributes_used; i++) {
    EncodedKey *attribute = &encoded->attributes[i];
    BlockIds *block_ids = &slot->attributes[i];
    const uint32_t owner = encoded->tags->attributes[i].structure;
    if (!intern_new_types(&attribute->value_set, &slot->block.text, &block_ids->interned, error)) {
      return false;
    }
    const size_t largest = MAX(BUFFER_COUNT(&parse->events[owner], TagEvent),
                               string_set_count(attribute->value_set.strings));
    if (encoded->store &&
        !spool_reserve(encoded->store, &attribute->uses, encoded->structures[owner].event_count,
                       2 * BUFFER_COUNT(&parse->values[i].fields, Slice), (uint32_t)largest,
                       &block_ids->piece, error)) {
      return false;
    }
  }
  for (size_t i = 0; i < parse->structures_used; i++) {
    const size_t count = BUFFER_COUNT(&parse->events[i], TagEvent);
    encoded->structures[i].event_count += count;
    if (encoded->store &&
        !spool_reserve(encoded->store, &encoded->structures[i].events, encoded->tokens, count,
                       (parse->rows + 1) << EVENT_KIND_BITS, &slot->events[i], error)) {
      return false;
    }
  }
  return true;
}

static bool order_block(TextPipeline *pipeline, BlockWork *slot, GError **error) {
  EncodedText *encoded = pipeline->encoded;
  const bool guessed_wrong =
      slot->parse.needs_turn || pipeline->balance.open_comment != COMMENT_NONE;
  if ((guessed_wrong && !work_in_turn(pipeline, slot, error)) ||
      !tag_balance_check(&pipeline->balance, &slot->block, &slot->parse, error) ||
      !check_tokens(pipeline, slot, error)) {
    return false;
  }
  tag_balance_enter(&pipeline->balance, &slot->block, &slot->parse);
  if (!order_columns(encoded, slot, error) || !order_tags(encoded, slot, error)) return false;
  slot->position = encoded->tokens;
  encoded->tokens += slot->parse.rows;
  context_progress(encoded->context, "reading", "bytes", slot->block.progress,
                   pipeline->input_size);
  return true;
}

static double thread_seconds(void) {
  struct timespec time = {0, 0};
  (void)clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time); /* it is only for a statistic */
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static bool order(void *data, size_t index, GError **error) {
  TextPipeline *pipeline = data;
  const double start = thread_seconds();
  const bool done = order_block(pipeline, pipeline->slots[index], error);
  pipeline->encoded->ordered_seconds += thread_seconds() - start;
  return done;
}

/* ---- In parallel again ---- */

static bool write_column(const EncodedText *encoded, BlockWork *slot, size_t index,
                         GError **error) {
  BlockIds *block_ids = &slot->columns[index];
  Output *output = encoded->columns[index].output;
  uint32_t *ids = interned_ids(&block_ids->interned);
  intern_rest(&block_ids->interned);
  if (!output) return spool_fill(encoded->store, &block_ids->piece, ids, error);
  swap_ints(encoded->context->kernels, ids, ids, slot->parse.rows);
  return output_write_at(output, slot->position * sizeof *ids, ids, slot->parse.rows * sizeof *ids,
                         error);
}

/* Nothing reads the block's events and owners after this, so their line numbers are overwritten: an
 * owner's with the value's id, and the events are moved together. */
static bool write_tags(const EncodedText *encoded, BlockWork *slot, GError **error) {
  for (size_t i = 0; i < slot->parse.attributes_used; i++) {
    BlockIds *block_ids = &slot->attributes[i];
    uint32_t *pairs = BUFFER_ITEMS(&slot->parse.values[i].owners, uint32_t);
    intern_rest(&block_ids->interned);
    for (size_t k = 0; k < block_ids->piece.count / 2; k++) {
      pairs[2 * k + 1] = interned_ids(&block_ids->interned)[k];
    }
    if (!spool_fill(encoded->store, &block_ids->piece, pairs, error)) return false;
  }
  for (size_t i = 0; i < slot->parse.structures_used; i++) {
    uint32_t *words = BUFFER_ITEMS(&slot->parse.events[i], uint32_t);
    for (size_t k = 0; k < slot->events[i].count; k++) words[k] = words[2 * k];
    if (!spool_fill(encoded->store, &slot->events[i], words, error)) return false;
  }
  return true;
}

static bool finish(void *data, size_t index, GError **error) {
  const TextPipeline *pipeline = data;
  BlockWork *slot = pipeline->slots[index];
  if (!pipeline->encoded->store) return true;
  for (size_t i = 0; i < slot->column_count && slot->parse.rows > 0; i++) {
    if (!write_column(pipeline->encoded, slot, i, error)) return false;
  }
  return write_tags(pipeline->encoded, slot, error);
}

/* ---- The run ---- */

static void block_work_free(const EncodedText *encoded, BlockWork *slot) {
  if (!slot) return;
  block_clear(&slot->block);
  parse_clear(&slot->parse);
  for (size_t i = 0; i < encoded->column_count; i++) interned_clear(&slot->columns[i].interned);
  for (size_t i = 0; i < encoded->tags->attribute_count; i++) {
    interned_clear(&slot->attributes[i].interned);
  }
  g_free(slot);
}

static void worker_free(const EncodedText *encoded, Worker *worker) {
  if (!worker) return;
  parse_scratch_clear(&worker->parse);
  intern_worker_clear(&worker->intern);
  for (size_t i = 0; i < encoded->column_count; i++) field_cache_clear(&worker->columns[i]);
  for (size_t i = 0; i < encoded->tags->attribute_count; i++) {
    field_cache_clear(&worker->attributes[i]);
  }
  g_free(worker);
}

static bool run_blocks(TextPipeline *pipeline, uint64_t count, GError **error) {
  static const PipelineSteps STEPS = {take, work, order, finish};
  pipeline->blocks_left = count;
  return pipeline_run(pipeline->encoded->context, &STEPS, pipeline, error);
}

bool encoded_text_read(EncodedText *encoded, const TextStreamOptions *options, InspectFunc inspect,
                       void *data, GError **error) {
  const CwbcContext *context = encoded->context;
  g_autoptr(BlockReader) reader =
      block_reader_new(context, &g_array_index(encoded->inputs, Input, 0), encoded->inputs->len,
                       options, inspect, data);
  g_autofree BlockWork **slots = g_new0(BlockWork *, pipeline_slots(context));
  g_autofree Worker **workers = g_new0(Worker *, context->threads + 1);
  TextPipeline pipeline = {.encoded = encoded,
                           .reader = reader,
                           .slots = slots,
                           .workers = workers,
                           .balance = {.encoded = encoded}};
  /* The first block goes alone. It holds the common types and tags, which every worker would
   * otherwise take for new. Its input may also declare tag attributes that no tag has. */
  const bool done = block_reader_measure(reader, &pipeline.input_size, error) &&
                    ready_attributes(&pipeline, error) && run_blocks(&pipeline, 1, error) &&
                    ready_attributes(&pipeline, error) &&
                    run_blocks(&pipeline, UINT64_MAX, error) &&
                    tag_balance_close(&pipeline.balance, error);
  for (size_t i = 0; i < pipeline_slots(context); i++) block_work_free(encoded, slots[i]);
  for (size_t i = 0; i <= context->threads; i++) worker_free(encoded, workers[i]);
  return done;
}
