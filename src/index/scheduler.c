/* Runs tasks side by side, reports their joint progress, and reads tokens in parallel chunks. */
#include "index/scheduler.h"

#include "base/memory.h"
#include "format/huffman.h"

enum { DEFAULT_MEMORY = 400 << 20, LARGEST_CHUNK = 1 << 16 };

typedef struct {
  Scheduler *scheduler;
  TaskFunc func;
  void *data;
} ScheduledTasks;

static bool run_task(void *data, size_t task, size_t worker, GError **error) {
  const ScheduledTasks *tasks = data;
  const bool done = context_continue(tasks->scheduler->context, error) &&
                    tasks->func(tasks->data, task, worker, error);
  atomic_fetch_sub(&tasks->scheduler->unfinished, 1);
  return done;
}

bool scheduler_run(Scheduler *scheduler, size_t count, TaskFunc func, void *data, GError **error) {
  ScheduledTasks tasks = {scheduler, func, data};
  const CwbcContext runners = {.threads = scheduler->tasks_at_once};
  atomic_store(&scheduler->unfinished, count);
  return parallel_for(&runners, count, run_task, &tasks, error);
}

CwbcContext scheduler_workers(const Scheduler *scheduler, size_t most) {
  const size_t unfinished = atomic_load(&scheduler->unfinished);
  const size_t share =
      scheduler->context->threads / MAX(MIN(unfinished, scheduler->tasks_at_once), 1);
  return (CwbcContext){.threads = MAX(MIN(share, most), 1)};
}

bool scheduler_advance(Scheduler *scheduler, uint64_t work, GError **error) {
  if (work > 0) {
    const double share =
        (double)(atomic_fetch_add(&scheduler->done, work) + work) / (double)scheduler->work;
    const uint64_t tokens = (uint64_t)(MIN(share, 1.0) * scheduler->tokens);
    context_progress(scheduler->context, scheduler->activity, "tokens", tokens, scheduler->tokens);
  }
  return context_continue(scheduler->context, error);
}

/* A quarter of a stated limit is left for the program itself, its stacks and mapped files. */
size_t indexing_memory(const CwbcContext *context) {
  return context->memory ? context->memory / 4 * 3 : DEFAULT_MEMORY;
}

uint32_t chunk_tokens(const CwbcContext *context) {
  const size_t tokens = context->block_size / sizeof(uint32_t) / HUFFMAN_BLOCK * HUFFMAN_BLOCK;
  return (uint32_t)CLAMP(tokens, HUFFMAN_BLOCK, LARGEST_CHUNK);
}

/* ---- Reading tokens in parallel ---- */

typedef struct {
  Scheduler *scheduler;
  const TokenStream *tokens;
  uint32_t first, size, chunk_size;
  uint32_t *ids; /* a chunk for each worker */
  ChunkFunc func;
  void *data;
} ChunkReader;

static bool read_chunk(void *data, size_t number, size_t worker, GError **error) {
  const ChunkReader *reader = data;
  const uint32_t skipped = (uint32_t)number * reader->chunk_size;
  const Chunk chunk = {.number = number,
                       .first = reader->first + skipped,
                       .size = MIN(reader->chunk_size, reader->size - skipped),
                       .ids = reader->ids + worker * reader->chunk_size,
                       .worker = worker};
  const TokenStream *tokens = reader->tokens;
  return tokens->read(tokens->data, chunk.first, chunk.size, chunk.ids, error) &&
         reader->func(reader->data, &chunk, error) &&
         scheduler_advance(reader->scheduler, chunk.size, error);
}

bool for_each_chunk(Scheduler *scheduler, const CwbcContext *workers, const TokenStream *tokens,
                    uint32_t first, uint32_t size, ChunkFunc func, void *data, GError **error) {
  if (size == 0) return true;
  const uint32_t chunk_size = MIN(chunk_tokens(scheduler->context), size);
  const size_t chunks = divide_up(size, chunk_size);
  auto_array uint32_t *ids =
      array_new(MIN(workers->threads, chunks) * chunk_size, sizeof *ids, error);
  ChunkReader reader = {scheduler, tokens, first, size, chunk_size, ids, func, data};
  return ids && parallel_for(workers, chunks, read_chunk, &reader, error);
}
