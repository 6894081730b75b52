/* The first half of an inversion: a batch of tokens, grouped by ranges of ids. partition.c
 * explains the method and its terms. */
#ifndef CWBC_INDEX_PARTITION_H
#define CWBC_INDEX_PARTITION_H

#include "index/index_task.h"

/* Start from {0}. */
typedef struct {
  /* A frequent type has a slice to itself. Any other has at most `slice_tokens`. */
  size_t slices;
  uint32_t slice_tokens;
  uint32_t *first_ids; /* of each slice, and then the number of types */
  uint16_t *slice_of;  /* by id */

  uint32_t chunk_size;
  uint32_t capacity;    /* tokens in a full batch */
  uint32_t first, size; /* the positions in the present one */
  /* For each token: the low half of its id, above its 16-bit position in the chunk. */
  uint32_t *entries;
  uint32_t *bounds; /* for each chunk: where each slice starts in it, and then its size */
} Partition;

/* What one slice has in some successive chunks. */
typedef struct {
  size_t slice;
  size_t first_chunk, end_chunk;
  uint32_t tokens;
} SlicePiece;

/* Cuts the ids into slices, and makes room for as large a batch as `memory` allows. */
CHECKED bool partition_start(Partition *partition, const IndexTask *task, size_t memory,
                             GError **error);
/* Reads and groups the next batch, and advances the scheduler by its size. */
CHECKED bool partition_fill(Partition *partition, const IndexTask *task, size_t memory,
                            GError **error);
/* Frees all but `first_ids`, which merging the batches still needs. */
void partition_release(Partition *partition);
void partition_clear(Partition *partition);

static inline uint32_t slice_types(const Partition *partition, size_t slice) {
  return partition->first_ids[slice + 1] - partition->first_ids[slice];
}

static inline size_t partition_chunks(const Partition *partition) {
  return divide_up(partition->size, partition->chunk_size);
}

/* The piece of `slice` from `first_chunk` on. Only a slice of one type has more than one. */
SlicePiece partition_piece(const Partition *partition, size_t slice, size_t first_chunk);
/* No piece of the present batch has more tokens. */
uint32_t partition_largest_piece(const Partition *partition);
/* The last position in a piece of one type, which must not be empty. */
uint32_t piece_last_position(const Partition *partition, const SlicePiece *piece);
/* Lists a piece's positions by id. `ends` receives, for each type of the slice, the index at
 * which its positions end. */
void piece_sort(const Partition *partition, const SlicePiece *piece, uint32_t *positions,
                uint32_t *ends);

#endif
