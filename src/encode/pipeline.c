/* The encoder's pipeline. A block is taken from the feed; parsed and looked up by any worker; given
 * its new ids and its place, in order; and written by any worker again. */
#include <inttypes.h>
#include <time.h>

#include "base/parallel.h"
#include "encode/tag_balance.h"

/* The ids of a column or a tag attribute, and where they go. */
typedef struct {
  Interned interned;
  Piece piece;
} Share;

typedef struct {
  Block block;
  Parse parse;
  size_t column_count; /* at the time of taking */
  uint64_t position;
  Share columns[LIMIT_COLUMNS];
  Share attributes[SCHEMA_ROOM];
  Piece marks[SCHEMA_ROOM];
} Slot;

typedef struct {
  ParseScratch parse;
  InternScratch intern;
  FieldCache columns[LIMIT_COLUMNS];
  FieldCache attributes[SCHEMA_ROOM];
} Worker;

typedef struct {
  Draft *draft;
  Feed *feed;
  uint64_t input_size;
  uint64_t blocks_left;
  Slot **slots;
  Worker **workers; /* and one more, for the ordered step */
  Ledger ledger;
  _Atomic uint32_t ready_attributes; /* so many have their vocabulary */
} Reading;

static Worker *worker_at(Reading *reading, size_t index) {
  if (!reading->workers[index]) reading->workers[index] = g_new0(Worker, 1);
  return reading->workers[index];
}

static bool take(void *data, size_t index, bool *end, GError **error) {
  Reading *reading = data;
  *end = reading->blocks_left-- == 0;
  if (*end) return true;
  if (!reading->slots[index]) reading->slots[index] = g_new0(Slot, 1);
  Slot *slot = reading->slots[index];
  if (!feed_take(reading->feed, &slot->block, end, error)) return false;
  slot->column_count = reading->draft->column_count;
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
    problem_note_refused(list->problems, dialect->charset, (Place){NULL, list->lines[row]}, text,
                         length);
  }
}

static bool intern_columns(const Draft *draft, Worker *worker, Slot *slot, GError **error) {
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
    if (next == slot->column_count || draft->columns[next].field != field) {
      if (field > 0 || !dialect->numbered) check_unused(&list, dialect);
      continue;
    }
    const InternWorker tools = {draft->context->kernels, &worker->columns[next], &worker->intern,
                                &worker->parse.nfc};
    if (!intern_known(&draft->columns[next].vocabulary, tools, &list, &slot->columns[next].interned,
                      error)) {
      return false;
    }
    next++;
  }
  return true;
}

static bool intern_attributes(const Draft *draft, Worker *worker, Slot *slot, GError **error) {
  for (size_t i = 0; i < slot->parse.attributes_used; i++) {
    const TagValues *values = &slot->parse.values[i];
    const size_t count = BUFFER_COUNT(&values->fields, Slice);
    const FieldList list = {&slot->block.text,
                            BUFFER_ITEMS(&values->fields, Slice),
                            count,
                            count ? &BUFFER_ITEMS(&values->owners, ValueOwner)->line : NULL,
                            sizeof(ValueOwner) / sizeof(uint32_t),
                            &slot->parse.problems};
    const InternWorker tools = {draft->context->kernels, &worker->attributes[i], &worker->intern,
                                &worker->parse.nfc};
    if (!intern_known(&draft->attributes[i].vocabulary, tools, &list, &slot->attributes[i].interned,
                      error)) {
      return false;
    }
  }
  return true;
}

static bool work(void *data, size_t index, size_t worker_index, GError **error) {
  Reading *reading = data;
  const Draft *draft = reading->draft;
  Slot *slot = reading->slots[index];
  Worker *worker = worker_at(reading, worker_index);
  const ParseSetting setting = {draft->context->kernels, draft->schema, false, ASIDE_NONE};
  if (!block_load(&slot->block, error) ||
      !parse_block(&setting, &worker->parse, &slot->block, &slot->parse, error)) {
    return false;
  }
  slot->parse.needs_turn |= slot->parse.attributes_used > atomic_load(&reading->ready_attributes);
  return slot->parse.needs_turn || (intern_columns(draft, worker, slot, error) &&
                                    intern_attributes(draft, worker, slot, error));
}

/* ---- In order ---- */

static bool ready_attributes(Reading *reading, GError **error) {
  Draft *draft = reading->draft;
  for (uint32_t i = reading->ready_attributes; i < draft->schema->attribute_count; i++) {
    const TagAttribute *declared = &draft->schema->attributes[i];
    Vocabulary *vocabulary = &draft->attributes[i].vocabulary;
    *vocabulary = (Vocabulary){string_set_new(), draft->tag_rules};
    vocabulary->rules.feature_set = declared->feature_set;
    if (!declared->key) vocabulary->rules.entities = ENTITIES_KEPT;
    uint32_t id = 0;
    if (!string_set_add(vocabulary->strings, "|", declared->feature_set, &id, error)) return false;
    atomic_store(&reading->ready_attributes, i + 1);
  }
  return true;
}

/* The worker has guessed that the block starts outside any comment and names no new tag. Guesses
 * fail so seldom that doing such a block again, in its turn, is all the handling they need. */
static bool work_in_turn(Reading *reading, Slot *slot, GError **error) {
  const Draft *draft = reading->draft;
  Worker *worker = worker_at(reading, draft->context->threads);
  const ParseSetting setting = {draft->context->kernels, draft->schema, true,
                                reading->ledger.aside};
  return parse_block(&setting, &worker->parse, &slot->block, &slot->parse, error) &&
         ready_attributes(reading, error) && intern_columns(draft, worker, slot, error) &&
         intern_attributes(draft, worker, slot, error);
}

static bool check_tokens(const Reading *reading, const Slot *slot, GError **error) {
  const Draft *draft = reading->draft;
  const uint64_t limit = draft->context->limits.tokens;
  if (draft->will_be_split || draft->tokens + slot->parse.rows <= limit) return true;
  const uint32_t line = BUFFER_ITEMS(&slot->parse.row_lines, uint32_t)[limit - draft->tokens];
  const Place place = ledger_place(&reading->ledger, &slot->block, line);
  return fail(error, CWBC_ERROR_LIMIT,
              "%s:%" PRIu64 ": more than %" PRIu64
              " tokens, which is all that one CWB corpus can hold\nSplit the text into several "
              "corpora with 'cwbc build --split-at TOKENS'.",
              place.input->name, place.line, limit);
}

static bool order_columns(Draft *draft, Slot *slot, GError **error) {
  for (size_t i = 0; i < slot->column_count; i++) {
    DraftColumn *column = &draft->columns[i];
    Share *share = &slot->columns[i];
    const StringSet *types = column->vocabulary.strings;
    if (!intern_novelties(&column->vocabulary, &slot->block.text, &share->interned, error)) {
      return false;
    }
    if (!draft->will_be_split &&
        !check_lexicon_size(draft->context, column->name, string_set_bytes(types), error)) {
      return false;
    }
    if (draft->store && !column->output &&
        !spool_reserve(draft->store, &column->ids, draft->tokens, slot->parse.rows,
                       string_set_count(types), &share->piece, error)) {
      return false;
    }
  }
  return true;
}

static bool order_tags(Draft *draft, Slot *slot, GError **error) {
  const Parse *parse = &slot->parse;
  for (size_t i = 0; i < parse->attributes_used && draft->store; i++) {
    DraftAttribute *attribute = &draft->attributes[i];
    Share *share = &slot->attributes[i];
    const uint32_t owner = draft->schema->attributes[i].structure;
    if (!intern_novelties(&attribute->vocabulary, &slot->block.text, &share->interned, error)) {
      return false;
    }
    const size_t largest = MAX(BUFFER_COUNT(&parse->marks[owner], Mark),
                               string_set_count(attribute->vocabulary.strings));
    if (!spool_reserve(draft->store, &attribute->uses, draft->structures[owner].mark_count,
                       2 * BUFFER_COUNT(&parse->values[i].fields, Slice), (uint32_t)largest,
                       &share->piece, error)) {
      return false;
    }
  }
  for (size_t i = 0; i < parse->structures_used; i++) {
    const size_t count = BUFFER_COUNT(&parse->marks[i], Mark);
    draft->structures[i].mark_count += count;
    if (draft->store &&
        !spool_reserve(draft->store, &draft->structures[i].marks, draft->tokens, count,
                       (parse->rows + 1) << MARK_KIND_BITS, &slot->marks[i], error)) {
      return false;
    }
  }
  return true;
}

static bool order_block(Reading *reading, Slot *slot, GError **error) {
  Draft *draft = reading->draft;
  const bool guessed_wrong = slot->parse.needs_turn || reading->ledger.aside != ASIDE_NONE;
  if ((guessed_wrong && !work_in_turn(reading, slot, error)) ||
      !ledger_check(&reading->ledger, &slot->block, &slot->parse, error) ||
      !check_tokens(reading, slot, error)) {
    return false;
  }
  ledger_enter(&reading->ledger, &slot->block, &slot->parse);
  if (!order_columns(draft, slot, error) || !order_tags(draft, slot, error)) return false;
  slot->position = draft->tokens;
  draft->tokens += slot->parse.rows;
  context_progress(draft->context, "reading", "bytes", slot->block.progress, reading->input_size);
  return true;
}

static double thread_seconds(void) {
  struct timespec time = {0, 0};
  (void)clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time); /* it only feeds a statistic */
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static bool order(void *data, size_t index, GError **error) {
  Reading *reading = data;
  const double start = thread_seconds();
  const bool done = order_block(reading, reading->slots[index], error);
  reading->draft->ordered_seconds += thread_seconds() - start;
  return done;
}

/* ---- In parallel again ---- */

static bool write_column(const Draft *draft, Slot *slot, size_t index, GError **error) {
  Share *share = &slot->columns[index];
  Output *output = draft->columns[index].output;
  uint32_t *ids = interned_ids(&share->interned);
  intern_rest(&share->interned);
  if (!output) return spool_fill(draft->store, &share->piece, ids, error);
  swap_ints(draft->context->kernels, ids, ids, slot->parse.rows);
  return output_write_at(output, slot->position * sizeof *ids, ids, slot->parse.rows * sizeof *ids,
                         error);
}

/* The block is finished with its marks and owners, so they are turned into numbers in place. */
static bool write_tags(const Draft *draft, Slot *slot, GError **error) {
  for (size_t i = 0; i < slot->parse.attributes_used; i++) {
    Share *share = &slot->attributes[i];
    uint32_t *pairs = BUFFER_ITEMS(&slot->parse.values[i].owners, uint32_t);
    intern_rest(&share->interned);
    for (size_t k = 0; k < share->piece.count / 2; k++) {
      pairs[2 * k + 1] = interned_ids(&share->interned)[k];
    }
    if (!spool_fill(draft->store, &share->piece, pairs, error)) return false;
  }
  for (size_t i = 0; i < slot->parse.structures_used; i++) {
    uint32_t *words = BUFFER_ITEMS(&slot->parse.marks[i], uint32_t);
    for (size_t k = 0; k < slot->marks[i].count; k++) words[k] = words[2 * k];
    if (!spool_fill(draft->store, &slot->marks[i], words, error)) return false;
  }
  return true;
}

static bool finish(void *data, size_t index, GError **error) {
  const Reading *reading = data;
  Slot *slot = reading->slots[index];
  if (!reading->draft->store) return true;
  for (size_t i = 0; i < slot->column_count && slot->parse.rows > 0; i++) {
    if (!write_column(reading->draft, slot, i, error)) return false;
  }
  return write_tags(reading->draft, slot, error);
}

/* ---- The run ---- */

static void slot_free(const Draft *draft, Slot *slot) {
  if (!slot) return;
  block_clear(&slot->block);
  parse_clear(&slot->parse);
  for (size_t i = 0; i < draft->column_count; i++) interned_clear(&slot->columns[i].interned);
  for (size_t i = 0; i < draft->schema->attribute_count; i++) {
    interned_clear(&slot->attributes[i].interned);
  }
  g_free(slot);
}

static void worker_free(const Draft *draft, Worker *worker) {
  if (!worker) return;
  parse_scratch_clear(&worker->parse);
  intern_scratch_clear(&worker->intern);
  for (size_t i = 0; i < draft->column_count; i++) field_cache_clear(&worker->columns[i]);
  for (size_t i = 0; i < draft->schema->attribute_count; i++) {
    field_cache_clear(&worker->attributes[i]);
  }
  g_free(worker);
}

static bool run_blocks(Reading *reading, uint64_t count, GError **error) {
  static const PipelineSteps STEPS = {take, work, order, finish};
  reading->blocks_left = count;
  return pipeline_run(reading->draft->context, &STEPS, reading, error);
}

bool draft_read(Draft *draft, const SourceOptions *options, InspectFunc inspect, void *data,
                GError **error) {
  const CwbcContext *context = draft->context;
  g_autoptr(Feed) feed = feed_new(context, &g_array_index(draft->inputs, Input, 0),
                                  draft->inputs->len, options, inspect, data);
  g_autofree Slot **slots = g_new0(Slot *, pipeline_slots(context));
  g_autofree Worker **workers = g_new0(Worker *, context->threads + 1);
  Reading reading = {
      .draft = draft, .feed = feed, .slots = slots, .workers = workers, .ledger = {.draft = draft}};
  /* The first block goes alone. It holds the common types and tags, which every worker would
   * otherwise take for new. */
  const bool done = feed_measure(feed, &reading.input_size, error) &&
                    ready_attributes(&reading, error) && run_blocks(&reading, 1, error) &&
                    run_blocks(&reading, UINT64_MAX, error) && ledger_close(&reading.ledger, error);
  for (size_t i = 0; i < pipeline_slots(context); i++) slot_free(draft, slots[i]);
  for (size_t i = 0; i <= context->threads; i++) worker_free(draft, workers[i]);
  return done;
}
