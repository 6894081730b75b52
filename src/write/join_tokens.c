/* Blocks of a volume's tokens are decoded and mapped in parallel. Only a token whose type has no
 * new id yet must wait for its turn, so ids follow first occurrence whatever the timing, and
 * whatever the order of the volume's own lexicon. */
#include "write/join_tokens.h"

#include "base/parallel.h"
#include "encode/spool.h"
#include "encode/string_set.h"

enum {
  SPOOL_BUDGET = 320 << 20, /* with the indexer's share, this stays within 1 GiB */
  TYPES_AT_ONCE = 1024,     /* looked up together, so that their cache misses overlap */
};

/* What the map holds for an old id. */
enum { UNSEEN, QUEUED, FIRST_ID };

typedef struct {
  OwnedLexicon types;
  const SpoolStore *store;
  Spool tokens;
} Joined;

struct JoinedColumns {
  SpoolStore *store;
  size_t count;
  Joined *own;
  CorpusWriterColumn *columns;
};

typedef struct {
  uint32_t first; /* in the volume */
  size_t count, waiting;
  uint32_t *old_ids, *new_ids;
  uint32_t *unknown; /* the indexes of the `waiting` tokens */
  SpoolPiece piece;
} Block;

/* Types in the order of their first tokens, on their way into the new lexicon. */
typedef struct {
  size_t count;
  uint32_t old_ids[TYPES_AT_ONCE];
  StringKey keys[TYPES_AT_ONCE];
  Buffer text;
} Queue;

typedef struct {
  CwbcContext *context;
  SpoolStore *store;
  size_t block_tokens;
  Block *blocks;
  Queue queue;
  uint64_t done, total; /* for the progress of all columns */

  const char *name;
  StringSet *types;
  Spool *tokens;
  uint32_t position; /* in the new column */

  const Lexicon *lexicon;
  TokenStream source;
  uint32_t next, end;
  _Atomic uint32_t *map; /* by old id: UNSEEN, QUEUED, or FIRST_ID plus the new id */
} Mapping;

static void mapping_clear(Mapping *mapping) {
  buffer_clear(&mapping->queue.text);
  g_free(mapping->blocks);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Mapping, mapping_clear)

/* ---- The steps of a block ---- */

static bool take_block(void *data, size_t slot, bool *end, GError **error) {
  Mapping *mapping = data;
  Block *block = &mapping->blocks[slot];
  block->first = mapping->next;
  block->count = MIN(mapping->block_tokens, mapping->end - mapping->next);
  mapping->next += (uint32_t)block->count;
  *end = block->count == 0;
  return context_continue(mapping->context, error);
}

static bool map_known(void *data, size_t slot, G_GNUC_UNUSED size_t worker, GError **error) {
  const Mapping *mapping = data;
  Block *block = &mapping->blocks[slot];
  const size_t count = block->count;
  const uint32_t *old_ids = block->old_ids;
  if (!mapping->source.read(mapping->source.data, block->first, count, block->old_ids, error)) {
    return false;
  }
  _Atomic uint32_t *map = mapping->map;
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

static bool number_queued(Mapping *mapping, GError **error) {
  Queue *queue = &mapping->queue;
  buffer_reserve(&queue->text, TEXT_PADDING);
  if (!buffer_check(&queue->text, error)) return false;
  string_set_recall(mapping->types, queue->text.data, queue->keys, queue->count);
  for (size_t i = 0; i < queue->count; i++) {
    StringKey *key = &queue->keys[i];
    if (key->id == CWBC_NONE &&
        !string_set_learn(mapping->types, queue->text.data, key, key, error)) {
      return false;
    }
    atomic_store_explicit(&mapping->map[queue->old_ids[i]], FIRST_ID + key->id,
                          memory_order_relaxed);
  }
  queue->count = queue->text.size = 0;
  return check_lexicon_size(mapping->context, mapping->name, string_set_bytes(mapping->types),
                            error);
}

/* The types of one lexicon take less than 2^32 bytes, so the offsets fit. */
static bool enqueue(Mapping *mapping, uint32_t old_id, GError **error) {
  Queue *queue = &mapping->queue;
  const size_t length = lexicon_length(mapping->lexicon, old_id);
  atomic_store_explicit(&mapping->map[old_id], QUEUED, memory_order_relaxed);
  queue->old_ids[queue->count] = old_id;
  queue->keys[queue->count++] =
      (StringKey){.offset = (uint32_t)queue->text.size, .length = (uint32_t)length};
  buffer_append(&queue->text, lexicon_string(mapping->lexicon, old_id), length);
  return queue->count < TYPES_AT_ONCE || number_queued(mapping, error);
}

static bool number_unknown(void *data, size_t slot, GError **error) {
  Mapping *mapping = data;
  Block *block = &mapping->blocks[slot];
  for (size_t i = 0; i < block->waiting; i++) {
    const uint32_t old_id = block->old_ids[block->unknown[i]];
    if (atomic_load_explicit(&mapping->map[old_id], memory_order_relaxed) != UNSEEN) continue;
    if (!enqueue(mapping, old_id, error)) return false;
  }
  if (!number_queued(mapping, error) ||
      !spool_reserve(mapping->store, mapping->tokens, mapping->position, block->count,
                     string_set_count(mapping->types) - 1, &block->piece, error)) {
    return false;
  }
  mapping->position += (uint32_t)block->count;
  mapping->done += block->count;
  context_progress(mapping->context, "merging", "tokens", mapping->done, mapping->total);
  return true;
}

static bool keep_block(void *data, size_t slot, GError **error) {
  const Mapping *mapping = data;
  const Block *block = &mapping->blocks[slot];
  for (size_t i = 0; i < block->waiting; i++) {
    const uint32_t at = block->unknown[i];
    block->new_ids[at] =
        atomic_load_explicit(&mapping->map[block->old_ids[at]], memory_order_relaxed) - FIRST_ID;
  }
  return spool_fill(mapping->store, &block->piece, block->new_ids, error);
}

/* ---- Columns ---- */

static bool map_volume(Mapping *mapping, const Volume *volume, CwbcRange window, GError **error) {
  static const PipelineSteps STEPS = {take_block, map_known, number_unknown, keep_block};
  g_autoptr(CwbcColumn) column = volume_open_column(volume, mapping->name, error);
  if (!column) return false;
  mapping->lexicon = column_lexicon(column);
  mapping->source = column_token_stream(column);
  if (mapping->source.size != volume->tokens) {
    return fail(error, CWBC_ERROR_DAMAGED,
                "%s: the column '%s' has %u tokens, but the corpus has %u\nEncode the column "
                "again, or take it out of the registry entry.",
                volume->label, mapping->name, mapping->source.size, volume->tokens);
  }
  auto_array void *map = array_new(mapping->lexicon->types, sizeof *mapping->map, error);
  mapping->map = map;
  mapping->next = window.first;
  mapping->end = window.last + 1;
  return map && pipeline_run(mapping->context, &STEPS, mapping, error);
}

static bool join_column(Mapping *mapping, const Layout *layout, Stretch stretch, Joined *joined,
                        GError **error) {
  g_autoptr(StringSet) types = string_set_new();
  mapping->types = types;
  mapping->tokens = &joined->tokens;
  mapping->position = 0;
  for (size_t i = 0; i < layout->count; i++) {
    CwbcRange window;
    if (!volume_overlap(&layout->volumes[i], stretch, &window)) continue;
    if (!map_volume(mapping, &layout->volumes[i], window, error)) return false;
  }
  return string_set_export(types, NULL, string_set_count(types), &joined->types, error);
}

static bool read_joined(const void *data, uint32_t first, size_t count, uint32_t *ids,
                        GError **error) {
  const Joined *joined = data;
  return spool_read(joined->store, &joined->tokens, first, count, ids, error);
}

/* Returns the memory of all blocks. */
static uint32_t *allocate_blocks(Mapping *mapping, GError **error) {
  const size_t slots = pipeline_slots(mapping->context);
  const size_t room = MAX(mapping->context->block_size / 8, 1);
  uint32_t *ints = array_new(3 * slots * room, sizeof *ints, error);
  mapping->block_tokens = room;
  mapping->blocks = g_new(Block, slots);
  for (size_t i = 0; ints && i < slots; i++) {
    uint32_t *own = ints + 3 * i * room;
    mapping->blocks[i] = (Block){.old_ids = own, .new_ids = own + room, .unknown = own + 2 * room};
  }
  return ints;
}

JoinedColumns *join_tokens(CwbcContext *context, Transaction *transaction, const Layout *layout,
                           Stretch stretch, GError **error) {
  const size_t count = layout->columns->len;
  const uint32_t tokens = (uint32_t)(stretch.end - stretch.first);
  g_autoptr(JoinedColumns) joined = g_new(JoinedColumns, 1);
  *joined = (JoinedColumns){spool_store_new(context->kernels, transaction, SPOOL_BUDGET), count,
                            g_new0(Joined, count), g_new0(CorpusWriterColumn, count)};
  g_auto(Mapping) mapping = {
      .context = context, .store = joined->store, .total = (uint64_t)tokens * count};
  auto_array uint32_t *memory = allocate_blocks(&mapping, error);
  if (!memory) return NULL;
  for (size_t i = 0; i < count; i++) {
    Joined *own = &joined->own[i];
    own->store = joined->store;
    mapping.name = ((const RegistryAttribute *)layout->columns->pdata[i])->name;
    if (!join_column(&mapping, layout, stretch, own, error)) return NULL;
    joined->columns[i] = (CorpusWriterColumn){own->types.lexicon, {tokens, read_joined, own}, NULL};
  }
  return g_steal_pointer(&joined);
}

void joined_columns_free(JoinedColumns *joined) {
  if (!joined) return;
  for (size_t i = 0; i < joined->count; i++) {
    buffer_clear(&joined->own[i].tokens);
    owned_lexicon_clear(&joined->own[i].types);
  }
  spool_store_free(joined->store);
  g_free(joined->own);
  g_free(joined->columns);
  g_free(joined);
}

const CorpusWriterColumn *joined_columns(const JoinedColumns *joined) { return joined->columns; }
