#include "index/chunks.h"

#include "base/memory.h"

typedef struct {
  Crew *crew;
  const TokenStream *tokens;
  uint32_t first, size, chunk_size;
  uint32_t *ids; /* a chunk for each worker */
  ChunkFunc func;
  void *data;
} Stretch;

static bool read_chunk(void *data, size_t number, size_t worker, GError **error) {
  const Stretch *stretch = data;
  const uint32_t skipped = (uint32_t)number * stretch->chunk_size;
  const Chunk chunk = {.number = number,
                       .first = stretch->first + skipped,
                       .size = MIN(stretch->chunk_size, stretch->size - skipped),
                       .ids = stretch->ids + worker * stretch->chunk_size,
                       .worker = worker};
  const TokenStream *tokens = stretch->tokens;
  return tokens->read(tokens->data, chunk.first, chunk.size, chunk.ids, error) &&
         stretch->func(stretch->data, &chunk, error) &&
         crew_advance(stretch->crew, chunk.size, error);
}

bool for_each_chunk(Crew *crew, const CwbcContext *team, const TokenStream *tokens, uint32_t first,
                    uint32_t size, ChunkFunc func, void *data, GError **error) {
  if (size == 0) return true;
  const uint32_t chunk_size = MIN(chunk_tokens(crew->context), size);
  const size_t chunks = divide_up(size, chunk_size);
  auto_array uint32_t *ids = array_new(MIN(team->threads, chunks) * chunk_size, sizeof *ids, error);
  Stretch stretch = {crew, tokens, first, size, chunk_size, ids, func, data};
  return ids && parallel_for(team, chunks, read_chunk, &stretch, error);
}
