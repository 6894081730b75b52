/* Renumbers the tokens of a column, one segment of the source after another.
 *
 *     lexicon so far   0 the   1 owl
 *     the segment's    0 fox   1 the    and its tokens  1 0 1
 *     its map          0 -> 2  1 -> 0   so they become  0 2 0, and "fox" is a new type
 *
 * The map starts empty and is filled on demand, so a type that no token uses is left out. Blocks of
 * tokens are decoded and mapped in parallel. Only a token whose type has no new id yet must wait
 * for its block's turn, so ids follow first occurrence whatever the timing, and whatever the order
 * of the segment's own lexicon. */
#include "write/renumber.h"

#include <stdatomic.h>

#include "base/parallel.h"

enum {
  TYPES_AT_ONCE = 1024,    /* looked up together, so that their cache misses overlap */
  LEAST_BUDGET = 32 << 20, /* for the new ids, even if the source has used up SPOOL_BUDGET */
};

/* What the map holds for an old id. */
enum { UNSEEN, QUEUED, FIRST_ID };

typedef struct {
  uint64_t first; /* for the segment's `read` */
  size_t count, waiting;
  uint32_t *old_ids, *new_ids;
  uint32_t *unknown; /* the indexes of the `waiting` tokens */
  SpoolPiece piece;
} TokenBlock;

/* Types in the order of their first tokens, on their way into the new lexicon. */
typedef struct {
  size_t count;
  uint32_t old_ids[TYPES_AT_ONCE];
  StringKey keys[TYPES_AT_ONCE];
  Buffer text;
} TypeQueue;

typedef struct {
  CwbcContext *context;
  SpoolStore *store;
  size_t block_tokens;
  TokenBlock *blocks;
  TypeQueue queue;
  uint64_t done, total; /* for the progress of all columns */

  const char *name;
  StringSet *types;
  Spool *tokens;
  uint32_t position; /* in the new column */

  const ColumnSegment *segment;
  uint64_t next, end;
  _Atomic uint32_t *map; /* by old id: UNSEEN, QUEUED, or FIRST_ID plus the new id */
} Renumbering;

static void renumbering_clear(Renumbering *renumbering) {
  buffer_clear(&renumbering->queue.text);
  g_free(renumbering->blocks);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Renumbering, renumbering_clear)

/* ---- The steps of a block ---- */

static bool take_block(void *data, size_t slot, bool *end, GError **error) {
  Renumbering *renumbering = data;
  TokenBlock *block = &renumbering->blocks[slot];
  block->first = renumbering->next;
  block->count = (size_t)MIN(renumbering->block_tokens, renumbering->end - renumbering->next);
  renumbering->next += block->count;
  *end = block->count == 0;
  return context_continue(renumbering->context, error);
}

static bool map_known(void *data, size_t slot, G_GNUC_UNUSED size_t worker, GError **error) {
  const Renumbering *renumbering = data;
  TokenBlock *block = &renumbering->blocks[slot];
  const size_t count = block->count;
  const uint32_t *old_ids = block->old_ids;
  if (!renumbering->segment->read(renumbering->segment->data, block->first, count, block->old_ids,
                                  error)) {
    return false;
  }
  _Atomic uint32_t *map = renumbering->map;
  uint32_t *new_ids = block->new_ids;
  uint32_t *unknown = block->unknown;
  size_t waiting = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t known = atomic_load_explicit(&map[old_ids[i]], memory_order_relaxed);
    new_ids[i] = known - FIRST_ID;
    unknown[waiting] = i; /* kept only if it is counted, which spares a branch */
    waiting += known < FIRST_ID;
  }
  block->waiting = waiting;
  return true;
}

static bool number_queued(Renumbering *renumbering, GError **error) {
  TypeQueue *queue = &renumbering->queue;
  buffer_reserve(&queue->text, TEXT_PADDING);
  if (!buffer_check(&queue->text, error)) return false;
  string_set_recall(renumbering->types, queue->text.data, queue->keys, queue->count);
  for (size_t i = 0; i < queue->count; i++) {
    StringKey *key = &queue->keys[i];
    if (key->id == CWBC_NONE &&
        !string_set_learn(renumbering->types, queue->text.data, key, key, error)) {
      return false;
    }
    atomic_store_explicit(&renumbering->map[queue->old_ids[i]], FIRST_ID + key->id,
                          memory_order_relaxed);
  }
  queue->count = queue->text.size = 0;
  return check_lexicon_size(renumbering->context, renumbering->name,
                            string_set_bytes(renumbering->types), error);
}

/* A batch of types takes less than 2^32 bytes, so the offsets fit. */
static bool enqueue(Renumbering *renumbering, uint32_t old_id, GError **error) {
  TypeQueue *queue = &renumbering->queue;
  const Lexicon *lexicon = renumbering->segment->lexicon;
  size_t length = lexicon ? lexicon_length(lexicon, old_id) : 0;
  const char *type = lexicon ? lexicon_string(lexicon, old_id)
                             : string_set_string(renumbering->segment->strings, old_id, &length);
  atomic_store_explicit(&renumbering->map[old_id], QUEUED, memory_order_relaxed);
  queue->old_ids[queue->count] = old_id;
  queue->keys[queue->count++] =
      (StringKey){.offset = (uint32_t)queue->text.size, .length = (uint32_t)length};
  buffer_append(&queue->text, type, length);
  return queue->count < TYPES_AT_ONCE || number_queued(renumbering, error);
}

static bool number_unknown(void *data, size_t slot, GError **error) {
  Renumbering *renumbering = data;
  TokenBlock *block = &renumbering->blocks[slot];
  for (size_t i = 0; i < block->waiting; i++) {
    const uint32_t old_id = block->old_ids[block->unknown[i]];
    if (atomic_load_explicit(&renumbering->map[old_id], memory_order_relaxed) != UNSEEN) continue;
    if (!enqueue(renumbering, old_id, error)) return false;
  }
  if (!number_queued(renumbering, error) ||
      !spool_reserve(renumbering->store, renumbering->tokens, renumbering->position, block->count,
                     string_set_count(renumbering->types) - 1, &block->piece, error)) {
    return false;
  }
  renumbering->position += (uint32_t)block->count;
  renumbering->done += block->count;
  context_progress(renumbering->context, "numbering", "tokens", renumbering->done,
                   renumbering->total);
  return true;
}

static bool keep_block(void *data, size_t slot, GError **error) {
  const Renumbering *renumbering = data;
  const TokenBlock *block = &renumbering->blocks[slot];
  for (size_t i = 0; i < block->waiting; i++) {
    const uint32_t at = block->unknown[i];
    block->new_ids[at] =
        atomic_load_explicit(&renumbering->map[block->old_ids[at]], memory_order_relaxed) -
        FIRST_ID;
  }
  return spool_fill(renumbering->store, &block->piece, block->new_ids, error);
}

/* ---- Columns ---- */

static bool map_segment(void *data, const ColumnSegment *segment, GError **error) {
  static const PipelineSteps STEPS = {take_block, map_known, number_unknown, keep_block};
  Renumbering *renumbering = data;
  const size_t types =
      segment->lexicon ? segment->lexicon->types : string_set_count(segment->strings);
  auto_array void *map = array_new(types, sizeof *renumbering->map, error);
  renumbering->map = map;
  renumbering->segment = segment;
  renumbering->next = segment->offset;
  renumbering->end = segment->offset + segment->tokens;
  return map && pipeline_run(renumbering->context, &STEPS, renumbering, error);
}

static bool read_renumbered(const void *data, uint32_t first, size_t count, uint32_t *ids,
                            GError **error) {
  const NumberedColumn *column = data;
  return spool_read(column->store, &column->spool, first, count, ids, error);
}

static bool renumber_column(Renumbering *renumbering, Source *source, const Column *column,
                            NumberedColumn *result, GError **error) {
  g_autoptr(StringSet) types = string_set_new();
  renumbering->name = column->name;
  renumbering->types = types;
  renumbering->tokens = &result->spool;
  renumbering->position = 0;
  result->store = renumbering->store;
  result->tokens = (TokenStream){(uint32_t)source->tokens, read_renumbered, result};
  return source->methods->read_column(source, column, (Stretch){0, source->tokens}, map_segment,
                                      renumbering, error) &&
         string_set_export(types, &result->types, error);
}

/* Returns the memory of all blocks. */
static uint32_t *allocate_blocks(Renumbering *renumbering, GError **error) {
  const size_t slots = pipeline_slots(renumbering->context);
  const size_t room = MAX(renumbering->context->block_size / 8, 1);
  uint32_t *ints = array_new(3 * slots * room, sizeof *ints, error);
  renumbering->block_tokens = room;
  renumbering->blocks = g_new(TokenBlock, slots);
  for (size_t i = 0; ints && i < slots; i++) {
    uint32_t *own = ints + 3 * i * room;
    renumbering->blocks[i] =
        (TokenBlock){.old_ids = own, .new_ids = own + room, .unknown = own + 2 * room};
  }
  return ints;
}

typedef struct {
  Source *source;
  NumberedColumn *columns;
} Handover;

static bool take_column(void *data, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  const Handover *handover = data;
  Source *source = handover->source;
  NumberedColumn *column = &handover->columns[task];
  return source->methods->take_column(source, source->schema->columns->pdata[task], &column->types,
                                      &column->tokens, error);
}

bool number_columns(CwbcContext *context, Transaction *transaction, Source *source,
                    NumberedColumns *columns, GError **error) {
  const GPtrArray *wanted = source->schema->columns;
  columns->count = wanted->len;
  columns->of = g_new0(NumberedColumn, wanted->len);
  if (source->methods->take_column) {
    return parallel_for(context, wanted->len, take_column, &(Handover){source, columns->of}, error);
  }
  const size_t budget = MAX(SPOOL_BUDGET - MIN(source->spooled, SPOOL_BUDGET), LEAST_BUDGET);
  columns->store = spool_store_new(context->kernels, transaction, budget);
  g_auto(Renumbering) renumbering = {
      .context = context, .store = columns->store, .total = source->tokens * wanted->len};
  auto_array uint32_t *memory = allocate_blocks(&renumbering, error);
  for (guint i = 0; memory && i < wanted->len; i++) {
    if (!renumber_column(&renumbering, source, wanted->pdata[i], &columns->of[i], error))
      return false;
  }
  return memory != NULL;
}

void numbered_columns_clear(NumberedColumns *columns) {
  for (size_t i = 0; i < columns->count; i++) {
    buffer_clear(&columns->of[i].spool);
    owned_lexicon_clear(&columns->of[i].types);
  }
  spool_store_free(columns->store);
  g_free(columns->of);
}
