/* Reading a stretch of tokens in parallel, a chunk at a time. */
#ifndef CWBC_INDEX_CHUNKS_H
#define CWBC_INDEX_CHUNKS_H

#include "format/column.h"
#include "index/scheduler.h"

typedef struct {
  size_t number; /* within the stretch */
  uint32_t first, size;
  uint32_t *ids; /* may be overwritten */
  size_t worker;
} Chunk;

typedef bool (*ChunkFunc)(void *data, const Chunk *chunk, GError **error);

/* Calls `func` for each chunk of the `size` tokens from `first`, and reports them as done. */
CHECKED bool for_each_chunk(Crew *crew, const CwbcContext *team, const TokenStream *tokens,
                            uint32_t first, uint32_t size, ChunkFunc func, void *data,
                            GError **error);

#endif
