/* Inverts a column: turns the id at each position into the positions of each id.
 *
 * One counting sort could do that, but it would store nearly every position at a place that is
 * not in the cache. So it is done in two passes, each of which stays in the cache and runs in
 * parallel. The ids are cut into a few hundred slices, which are ranges with about equally many
 * tokens; a frequent type is a slice by itself. The positions are cut into chunks of up to
 * 65,536.
 *
 * The first pass groups each chunk by slice. A token becomes a 32-bit entry, id:offset, with the
 * low 16 bits of its id and its offset in the chunk. What one slice has in one chunk is a
 * fragment. The second pass collects the fragments of a slice, and sorts them by id with a
 * counting sort. Both passes are stable, so the positions of each id ascend.
 *
 * With chunks of 4 tokens, and the slices A = {0} and B = {1, 2, 3}:
 *
 *                   chunk 0      chunk 1
 *     ids           0 1 0 2      3 0 1 0
 *                                                second pass
 *     slice A       0:0 0:2      0:1 0:3    ->   id 0: 0 2 5 7
 *     slice B       1:1 2:3      3:0 1:2    ->   id 1: 1 6;  id 2: 3;  id 3: 4
 *
 * The unit of the second pass is a SlicePiece: one slice in some successive chunks. A slice of
 * several types is one piece. A slice of one type needs no sorting but may hold most of the
 * column, so it is cut into pieces of about a chunk's size. postings.c codes and writes the
 * pieces.
 *
 * A batch is as many chunks as the memory can hold entries for. Mostly that is the whole column;
 * spill.c deals with the other case. */
#include "index/partition.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/memory.h"

enum {
  /* Each slice is one place that grouping writes to, and those should fit the L1 cache. */
  USUAL_SLICES = 256,
  /* With at most 2^31 types, this and the above keep the number of a slice within 16 bits. */
  MOST_SLICE_TYPES = 1 << 16,
  ENTRY_SHIFT = 16,
  TOKENS_A_TYPE = 4, /* the least that a batch has */
  CHUNKS_AHEAD = 3,  /* how far ahead a fragment is prefetched */
  ENTRIES_PER_CACHE_LINE = 16,
};

/* ---- Slices and batches ---- */

/* A type with more than half of `slice_tokens` is a slice by itself. Other slices end before
 * such a type, or before the type that would make them too large. */
static bool cut_slices(Partition *partition, const uint32_t *frequencies, uint32_t types,
                       GError **error) {
  Buffer first_ids = {0};
  const uint32_t frequent = partition->slice_tokens / 2;
  uint32_t id = 0;
  for (; id < types; partition->slices++) {
    BUFFER_PUSH(&first_ids, id);
    const uint32_t end = id + (frequencies[id] > frequent ? 1 : MIN(types - id, MOST_SLICE_TYPES));
    uint32_t tokens = 0;
    do {
      tokens += frequencies[id];
      partition->slice_of[id++] = (uint16_t)partition->slices;
    } while (id < end && frequencies[id] <= MIN(frequent, partition->slice_tokens - tokens));
  }
  BUFFER_PUSH(&first_ids, id);
  partition->first_ids = BUFFER_ITEMS(&first_ids, uint32_t);
  return buffer_check(&first_ids, error);
}

/* Each batch costs a step for every type. So that the time stays linear, a batch has several tokens
 * for each type, whatever the memory. */
static bool reserve_batch(Partition *partition, const IndexTask *task, size_t memory,
                          GError **error) {
  const uint32_t tokens = task->job->tokens.size;
  const size_t row = partition->slices + 1;
  const size_t affordable = memory / (sizeof(uint32_t) * (partition->chunk_size + row));
  const size_t least = (size_t)TOKENS_A_TYPE * task->job->lexicon.types / partition->chunk_size + 1;
  const size_t all = MAX(divide_up(tokens, partition->chunk_size), 1);
  const size_t chunks = divide_up(all, divide_up(all, MAX(affordable, least)));
  partition->capacity = (uint32_t)MIN(chunks * partition->chunk_size, tokens);
  partition->entries = array_new(partition->capacity, sizeof(uint32_t), error);
  partition->bounds = array_new(chunks * row, sizeof(uint32_t), error);
  return partition->entries && partition->bounds;
}

bool partition_start(Partition *partition, const IndexTask *task, size_t memory, GError **error) {
  const uint32_t types = task->job->lexicon.types;
  partition->chunk_size = chunk_tokens(task->scheduler->context);
  partition->slice_tokens = MAX(task->job->tokens.size / USUAL_SLICES, partition->chunk_size / 2);
  partition->slice_of = array_new(types, sizeof *partition->slice_of, error);
  return partition->slice_of && cut_slices(partition, task->frequencies, types, error) &&
         reserve_batch(partition, task, memory, error);
}

void partition_release(Partition *partition) {
  array_free(g_steal_pointer(&partition->slice_of));
  array_free(g_steal_pointer(&partition->entries));
  array_free(g_steal_pointer(&partition->bounds));
}

void partition_clear(Partition *partition) {
  partition_release(partition);
  free(partition->first_ids);
}

/* ---- The first pass: grouping a chunk ---- */

/* Replaces each id by its entry, with the slice's number where the offset will be. */
ALWAYS_INLINE void find_slices(uint32_t *ids, const uint16_t *slice_of, size_t i, size_t size) {
  uint32_t found[BURST];
  FOR_BURST(k, size) found[k] = ids[i + k] << ENTRY_SHIFT | slice_of[ids[i + k]];
  FOR_BURST(k, size) ids[i + k] = found[k];
}

/* Counts the tokens of each slice. It also prefetches the memory for the entries, which the
 * scattered stores of place_entries() would load far more slowly. */
ALWAYS_INLINE void count_slices(const uint32_t *found, uint32_t *counts, uint32_t *entries,
                                size_t i, size_t size) {
  uint16_t slices[BURST];
  __builtin_prefetch(entries + i, 1, 2);
  FOR_BURST(k, size) slices[k] = (uint16_t)found[i + k];
  FOR_BURST(k, size) counts[slices[k]]++;
}

ALWAYS_INLINE void place_entries(const uint32_t *found, uint32_t *cursors, uint32_t *entries,
                                 size_t i, size_t size) {
  uint32_t places[BURST];
  FOR_BURST(k, size) places[k] = (uint16_t)found[i + k];
  FOR_BURST(k, size) places[k] = cursors[places[k]]++;
  FOR_BURST(k, size)
  entries[places[k]] = (found[i + k] & ~(uint32_t)UINT16_MAX) + (uint32_t)(i + k);
}

static bool group_chunk(void *data, const Chunk *chunk, GError **error G_GNUC_UNUSED) {
  const Partition *partition = data;
  const uint16_t *slice_of = partition->slice_of;
  uint32_t *entries = partition->entries + chunk->number * partition->chunk_size;
  uint32_t *ids = chunk->ids;
  /* These move from the start of each slice to its end, which is the start of the next. */
  uint32_t *cursors = partition->bounds + chunk->number * (partition->slices + 1) + 1;

  memset(cursors, 0, partition->slices * sizeof *cursors);
  IN_BURSTS(chunk->size, find_slices, ids, slice_of);
  IN_BURSTS(chunk->size, count_slices, ids, cursors, entries);
  counts_to_starts(cursors, partition->slices);
  IN_BURSTS(chunk->size, place_entries, ids, cursors, entries);
  return true;
}

bool partition_fill(Partition *partition, const IndexTask *task, size_t memory, GError **error) {
  const TokenStream *tokens = &task->job->tokens;
  partition->first += partition->size;
  partition->size = MIN(partition->capacity, tokens->size - partition->first);
  const size_t affordable = memory / (sizeof(uint32_t) * partition->chunk_size);
  const CwbcContext workers = scheduler_workers(task->scheduler, affordable);
  return for_each_chunk(task->scheduler, &workers, tokens, partition->first, partition->size,
                        group_chunk, partition, error);
}

/* ---- The second pass: sorting a slice ---- */

/* What one slice has in one chunk. */
typedef struct {
  const uint32_t *entries;
  uint32_t size;
  uint32_t base; /* the chunk's first position */
} Fragment;

static inline Fragment fragment_at(const Partition *partition, size_t slice, size_t chunk) {
  const uint32_t *bounds = partition->bounds + chunk * (partition->slices + 1) + slice;
  const uint32_t skipped = (uint32_t)chunk * partition->chunk_size;
  return (Fragment){partition->entries + skipped + bounds[0], bounds[1] - bounds[0],
                    partition->first + skipped};
}

/* Gives a fragment, and prefetches a later one: they are too short and too far apart for the
 * processor to do that by itself. */
static inline Fragment fetch_fragment(const Partition *partition, const SlicePiece *piece,
                                      size_t chunk) {
  if (chunk + CHUNKS_AHEAD < piece->end_chunk) {
    const Fragment later = fragment_at(partition, piece->slice, chunk + CHUNKS_AHEAD);
    const uint32_t size = MIN(later.size, 32 * ENTRIES_PER_CACHE_LINE);
    for (uint32_t i = 0; i < size; i += ENTRIES_PER_CACHE_LINE) {
      __builtin_prefetch(later.entries + i);
    }
  }
  return fragment_at(partition, piece->slice, chunk);
}

SlicePiece partition_piece(const Partition *partition, size_t slice, size_t first_chunk) {
  const uint32_t enough = slice_types(partition, slice) == 1 ? partition->chunk_size : UINT32_MAX;
  const size_t chunks = partition_chunks(partition);
  SlicePiece piece = {slice, first_chunk, first_chunk, 0};
  while (piece.end_chunk < chunks && piece.tokens < enough) {
    piece.tokens += fragment_at(partition, slice, piece.end_chunk++).size;
  }
  return piece;
}

uint32_t partition_largest_piece(const Partition *partition) {
  uint32_t largest = 2 * partition->chunk_size;
  for (size_t slice = 0; slice < partition->slices; slice++) {
    if (slice_types(partition, slice) == 1) continue;
    const uint32_t tokens = partition_piece(partition, slice, 0).tokens;
    largest = MAX(largest, tokens);
  }
  return largest;
}

uint32_t piece_last_position(const Partition *partition, const SlicePiece *piece) {
  for (size_t chunk = piece->end_chunk - 1;; chunk--) {
    const Fragment fragment = fragment_at(partition, piece->slice, chunk);
    if (fragment.size > 0) return fragment.base + (uint16_t)fragment.entries[fragment.size - 1];
  }
}

ALWAYS_INLINE void list_positions(Fragment fragment, uint32_t *positions, size_t i, size_t size) {
  uint32_t entries[BURST];
  FOR_BURST(k, size) entries[k] = fragment.entries[i + k];
  FOR_BURST(k, size) positions[i + k] = fragment.base + (entries[k] & UINT16_MAX);
}

static void list_piece(const Partition *partition, const SlicePiece *piece, uint32_t *positions) {
  for (size_t chunk = piece->first_chunk; chunk < piece->end_chunk; chunk++) {
    const Fragment fragment = fetch_fragment(partition, piece, chunk);
    IN_BURSTS(fragment.size, list_positions, fragment, positions);
    positions += fragment.size;
  }
}

/* An entry's type, counted from the first of its slice. */
ALWAYS_INLINE uint32_t type_in_slice(uint32_t entry, uint32_t first_id) {
  return (entry - (first_id << ENTRY_SHIFT)) >> ENTRY_SHIFT;
}

ALWAYS_INLINE void count_types(Fragment fragment, uint32_t first_id, uint32_t *counts, size_t i,
                               size_t size) {
  uint32_t types[BURST];
  FOR_BURST(k, size) types[k] = type_in_slice(fragment.entries[i + k], first_id);
  FOR_BURST(k, size) counts[types[k]]++;
}

ALWAYS_INLINE void place_positions(Fragment fragment, uint32_t first_id, uint32_t *cursors,
                                   uint32_t *positions, size_t i, size_t size) {
  uint32_t places[BURST];
  FOR_BURST(k, size) places[k] = type_in_slice(fragment.entries[i + k], first_id);
  FOR_BURST(k, size) places[k] = cursors[places[k]]++;
  FOR_BURST(k, size) positions[places[k]] = fragment.base + (uint16_t)fragment.entries[i + k];
}

void piece_sort(const Partition *partition, const SlicePiece *piece, uint32_t *positions,
                uint32_t *ends) {
  const uint32_t first_id = partition->first_ids[piece->slice];
  const uint32_t types = slice_types(partition, piece->slice);
  if (types == 1) {
    list_piece(partition, piece, positions);
    *ends = piece->tokens;
    return;
  }
  memset(ends, 0, types * sizeof *ends);
  for (size_t chunk = piece->first_chunk; chunk < piece->end_chunk; chunk++) {
    const Fragment fragment = fetch_fragment(partition, piece, chunk);
    IN_BURSTS(fragment.size, count_types, fragment, first_id, ends);
  }
  counts_to_starts(ends, types);
  for (size_t chunk = piece->first_chunk; chunk < piece->end_chunk; chunk++) {
    const Fragment fragment = fragment_at(partition, piece->slice, chunk);
    IN_BURSTS(fragment.size, place_positions, fragment, first_id, ends, positions);
  }
}
