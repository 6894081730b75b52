/* Shares threads and memory among tasks that run side by side.
 *
 * Each task is parallel in itself, and asks for its threads anew at each of its steps. With 8
 * threads and 4 tasks at once, a step gets 2. When only two tasks are left, their next steps get
 * 4 each. */
#ifndef CWBC_INDEX_SCHEDULER_H
#define CWBC_INDEX_SCHEDULER_H

#include "base/parallel.h"
#include "format/column.h"

typedef struct {
  CwbcContext *context;
  const char *activity; /* for progress reports */
  uint32_t tokens;      /* the total that those reports show */
  uint64_t work;        /* the sum of all that will be passed to scheduler_advance() */
  atomic_uint_least64_t done;
  size_t tasks_at_once;
  atomic_size_t unfinished;
} Scheduler;

/* Runs tasks 0 to count-1, scheduler->tasks_at_once at a time. */
CHECKED bool scheduler_run(Scheduler *scheduler, size_t count, TaskFunc func, void *data,
                           GError **error);

/* The workers for one step of a task, as a context for parallel_for() or pipeline_run(). It has
 * the task's share of the threads, but no more than `most` and at least one. */
CwbcContext scheduler_workers(const Scheduler *scheduler, size_t most);

/* Reports progress, and fails once the run is cancelled. */
CHECKED bool scheduler_advance(Scheduler *scheduler, uint64_t work, GError **error);

/* The bytes that indexing may use. */
size_t indexing_memory(const CwbcContext *context);

/* Tokens are read in chunks that fit the L2 cache: whole Huffman blocks, and at most 2^16. */
uint32_t chunk_tokens(const CwbcContext *context);

/* The most slots that a pipeline has for each thread, for reckoning its memory. */
enum { SLOTS_PER_THREAD = 3 };

static inline size_t divide_up(size_t size, size_t unit) { return (size + unit - 1) / unit; }

/* What is left of `memory` after `used`. */
static inline size_t memory_left(size_t memory, size_t used) { return memory - MIN(memory, used); }

/* ---- Reading tokens in parallel ---- */

typedef struct {
  size_t number; /* among the chunks of one call */
  uint32_t first, size;
  uint32_t *ids; /* may be overwritten */
  size_t worker;
} Chunk;

typedef bool (*ChunkFunc)(void *data, const Chunk *chunk, GError **error);

/* Calls `func` for each chunk of the `size` tokens from `first`, and reports them as done. */
CHECKED bool for_each_chunk(Scheduler *scheduler, const CwbcContext *workers,
                            const TokenStream *tokens, uint32_t first, uint32_t size,
                            ChunkFunc func, void *data, GError **error);

#endif
