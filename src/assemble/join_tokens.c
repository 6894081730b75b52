/* Blocks of a piece's tokens are decoded and mapped in parallel. Only a token whose type has no new
 * id yet must wait for its turn, so ids follow first occurrence whatever the timing, and whatever
 * the order of the piece's own lexicon. */
#include "assemble/join_tokens.h"

#include <inttypes.h>

#include "assemble/columns.h"
#include "base/parallel.h"
#include "encode/string_set.h"

typedef struct {
  OwnedLexicon types;
  Output *tokens; /* big-endian, as in .corpus */
  Kernels kernels;
} Joined;

struct JoinedColumns {
  Transaction *transaction;
  size_t count;
  Joined *own;
  TargetColumn *columns;
};

typedef struct {
  uint32_t first; /* in the piece */
  size_t count, waiting;
  uint32_t *old_ids, *new_ids;
  uint32_t *unknown; /* the indexes of the `waiting` tokens */
} Block;

typedef struct {
  CwbcContext *context;
  size_t block_tokens;
  Block *blocks;
  uint64_t done, total; /* for the progress of all columns */

  const char *name;
  StringSet *types;
  Output *output;
  uint32_t written; /* tokens of earlier pieces */

  const Lexicon *lexicon;
  TokenStream source;
  CwbcRange window;
  uint32_t next;
  _Atomic uint32_t *map; /* by old id: the new id plus 1, or 0 */
} Mapping;

static bool take_block(void *data, size_t slot, bool *end, GError **error) {
  Mapping *mapping = data;
  Block *block = &mapping->blocks[slot];
  block->first = mapping->next;
  block->count = MIN(mapping->block_tokens, mapping->window.last + 1 - mapping->next);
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
    new_ids[i] = known - 1;
    unknown[waiting] = i; /* kept only if it is counted, which spares a branch */
    waiting += known == 0;
  }
  block->waiting = waiting;
  return true;
}

static bool map_unknown(void *data, size_t slot, GError **error) {
  Mapping *mapping = data;
  const Block *block = &mapping->blocks[slot];
  for (size_t i = 0; i < block->waiting; i++) {
    const uint32_t old = block->old_ids[block->unknown[i]];
    uint32_t id = atomic_load_explicit(&mapping->map[old], memory_order_relaxed) - 1;
    if (id == CWBC_NONE) {
      if (!string_set_add(mapping->types, lexicon_string(mapping->lexicon, old),
                          lexicon_length(mapping->lexicon, old), &id, error)) {
        return false;
      }
      atomic_store_explicit(&mapping->map[old], id + 1, memory_order_relaxed);
    }
    block->new_ids[block->unknown[i]] = id;
  }
  mapping->done += block->count;
  context_progress(mapping->context, "Merging", "tokens", mapping->done, mapping->total);
  const uint64_t limit = mapping->context->limits.lexicon_bytes;
  return string_set_bytes(mapping->types) <= limit ||
         fail(error, CWBC_ERROR_LIMIT,
              "%s: its types take more than %" PRIu64
              " bytes, which is all that CWB's format can "
              "hold\nDivide the corpus with 'cwbc merge --split-at TOKENS'.",
              mapping->name, limit);
}

static bool write_block(void *data, size_t slot, GError **error) {
  const Mapping *mapping = data;
  const Block *block = &mapping->blocks[slot];
  const uint64_t position = mapping->written + (block->first - mapping->window.first);
  swap_ints(mapping->context->kernels, block->new_ids, block->new_ids, block->count);
  return output_write_at(mapping->output, 4 * position, block->new_ids, 4 * block->count, error);
}

static bool map_piece(Mapping *mapping, const Piece *piece, GError **error) {
  static const PipelineSteps STEPS = {take_block, map_known, map_unknown, write_block};
  g_autoptr(CwbcColumn) column = piece_open_column(piece, mapping->name, error);
  if (!column) return false;
  mapping->lexicon = column_lexicon(column);
  mapping->source = column_token_stream(column);
  if (mapping->source.size != piece->tokens) {
    return fail(error, CWBC_ERROR_DAMAGED,
                "%s: the column '%s' has %u tokens, but the corpus has %u\nEncode the column "
                "again, or take it out of the registry entry.",
                piece->label, mapping->name, mapping->source.size, piece->tokens);
  }
  auto_array void *map = array_new(mapping->lexicon->types, sizeof *mapping->map, error);
  mapping->map = map;
  mapping->next = mapping->window.first;
  if (!map || !pipeline_run(mapping->context, &STEPS, mapping, error)) return false;
  mapping->written += mapping->next - mapping->window.first;
  return true;
}

static bool read_joined(const void *data, uint32_t first, size_t count, uint32_t *ids,
                        GError **error) {
  const Joined *joined = data;
  if (!output_read_at(joined->tokens, 4 * (uint64_t)first, ids, 4 * count, error)) return false;
  swap_ints(joined->kernels, ids, ids, count);
  return true;
}

static bool join_column(Mapping *mapping, const Layout *layout, Stretch stretch, Joined *joined,
                        GError **error) {
  g_autoptr(StringSet) types = string_set_new();
  mapping->types = types;
  mapping->output = joined->tokens;
  mapping->written = 0;
  for (size_t i = 0; i < layout->count; i++) {
    const Piece *piece = &layout->pieces[i];
    if (!piece_overlap(piece, stretch, &mapping->window)) continue;
    if (!map_piece(mapping, piece, error)) return false;
  }
  return string_set_export(types, NULL, string_set_count(types), &joined->types, error);
}

/* Returns the memory of all blocks. */
static uint32_t *allocate_blocks(const Mapping *mapping, GError **error) {
  const size_t slots = pipeline_slots(mapping->context);
  const size_t room = mapping->block_tokens;
  uint32_t *ints = array_new(3 * slots * room, sizeof *ints, error);
  for (size_t i = 0; ints && i < slots; i++) {
    uint32_t *own = ints + 3 * i * room;
    mapping->blocks[i] = (Block){.old_ids = own, .new_ids = own + room, .unknown = own + 2 * room};
  }
  return ints;
}

JoinedColumns *join_tokens(CwbcContext *context, Transaction *transaction, const Layout *layout,
                           Stretch stretch, const RegistryEntry *entry, const ComponentSet *forms,
                           GError **error) {
  g_autoptr(GPtrArray) attributes = attributes_of_kind(entry, CWBC_COLUMN);
  const size_t count = attributes->len;
  const uint32_t tokens = (uint32_t)(stretch.end - stretch.first);
  g_autoptr(JoinedColumns) joined = g_new(JoinedColumns, 1);
  *joined = (JoinedColumns){transaction, count, g_new0(Joined, count), g_new0(TargetColumn, count)};
  g_autofree Block *blocks = g_new(Block, pipeline_slots(context));
  Mapping mapping = {.context = context,
                     .block_tokens = context->block_size / 8 + (context->block_size < 8),
                     .blocks = blocks,
                     .total = (uint64_t)tokens * count};
  auto_array uint32_t *memory = allocate_blocks(&mapping, error);
  if (!memory) return NULL;
  for (size_t i = 0; i < count; i++) {
    const RegistryAttribute *attribute = attributes->pdata[i];
    const bool plain = !(forms[i] & COMPONENTS_HUFFMAN);
    Joined *own = &joined->own[i];
    own->kernels = context->kernels;
    own->tokens =
        plain ? transaction_create(transaction, attribute->paths.of[COMPONENT_CORPUS], error)
              : transaction_scratch(transaction, error);
    mapping.name = attribute->name;
    if (!own->tokens || !join_column(&mapping, layout, stretch, own, error)) return NULL;
    joined->columns[i] = (TargetColumn){.lexicon = own->types.lexicon,
                                        .tokens = {tokens, read_joined, own},
                                        .tokens_staged = plain};
  }
  return g_steal_pointer(&joined);
}

void joined_columns_free(JoinedColumns *joined) {
  if (!joined) return;
  for (size_t i = 0; i < joined->count; i++) {
    Joined *own = &joined->own[i];
    if (own->tokens && !joined->columns[i].tokens_staged) {
      transaction_discard(joined->transaction, own->tokens);
    }
    owned_lexicon_clear(&own->types);
  }
  g_free(joined->own);
  g_free(joined->columns);
  g_free(joined);
}

const TargetColumn *joined_columns(const JoinedColumns *joined) { return joined->columns; }
