#include "index/scheduler.h"

#include "base/memory.h"
#include "format/huffman.h"

enum { DEFAULT_MEMORY = 400 << 20, LARGEST_CHUNK = 1 << 16 };

typedef struct {
  Crew *crew;
  TaskFunc func;
  void *data;
} Run;

static bool run_task(void *data, size_t task, size_t lane, GError **error) {
  const Run *run = data;
  const bool done =
      context_continue(run->crew->context, error) && run->func(run->data, task, lane, error);
  atomic_fetch_sub(&run->crew->unfinished, 1);
  return done;
}

bool crew_run(Crew *crew, size_t count, TaskFunc func, void *data, GError **error) {
  Run run = {crew, func, data};
  const CwbcContext lanes = {.threads = crew->lanes};
  atomic_store(&crew->unfinished, count);
  return parallel_for(&lanes, count, run_task, &run, error);
}

CwbcContext crew_team(const Crew *crew, size_t most) {
  const size_t unfinished = atomic_load(&crew->unfinished);
  const size_t share = crew->context->threads / MAX(MIN(unfinished, crew->lanes), 1);
  return (CwbcContext){.threads = MAX(MIN(share, most), 1)};
}

bool crew_advance(Crew *crew, uint64_t work, GError **error) {
  if (work > 0) {
    const double share = (double)(atomic_fetch_add(&crew->done, work) + work) / (double)crew->work;
    const uint64_t tokens = (uint64_t)(MIN(share, 1.0) * crew->tokens);
    context_progress(crew->context, crew->activity, "tokens", tokens, crew->tokens);
  }
  return context_continue(crew->context, error);
}

/* A quarter of a stated limit is left for the program itself, its stacks and mapped files. */
size_t crew_memory(const CwbcContext *context) {
  return context->memory ? context->memory / 4 * 3 : DEFAULT_MEMORY;
}

uint32_t chunk_tokens(const CwbcContext *context) {
  const size_t tokens = context->block_size / sizeof(uint32_t) / HUFFMAN_BLOCK * HUFFMAN_BLOCK;
  return (uint32_t)CLAMP(tokens, HUFFMAN_BLOCK, LARGEST_CHUNK);
}

/* ---- Reading tokens in parallel ---- */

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
